using System.Diagnostics;
using Dapper;
using Npgsql;
using RabbitMQ.Client;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>
/// The distributed system, started by deploy/stack. Its tests run one at a time, with nothing beside them.
/// </summary>
[CollectionDefinition(nameof(LocalSystem), DisableParallelization = true)]
public sealed class OnTheLocalSystem : ICollectionFixture<LocalSystem>;

public sealed class LocalSystem : IDisposable
{
    public static readonly string[] Services =
    [
        "orchestrator",
        "frequency",
        "experience",
        "reinsurance",
        "tariff",
        "bonusmalus",
    ];

    /// <summary>
    /// A study through all five services, whose bonus-malus step takes a few seconds and has a response too large for a
    /// message.
    /// </summary>
    public static readonly string Study =
        "{'factors': [{'column': 'zone'}], 'frequency': {'segment_by': 'use'}, 'tariff': {}, 'experience': {}, "
        + $"'reinsurance': {{'layers': [{{'attachment': 3000, 'limit': 3000}}], 'tail_threshold': 2000}}, "
        + $"{Books.SlowSection(700)}}}";

    /// <summary>A study of one instant step, for the frequency service.</summary>
    public const string SmallStudy = "{'frequency': {'tables': [{'counts': [9, 1]}]}}";

    public static readonly string Book = Books.Synthetic(3_000);

    private readonly Lazy<Task<StudyResult>> _embedded = new(async () =>
    {
        await using var server = await Server.Start();
        return await server.Clients.Run(Study, Book);
    });

    private bool _started;

    public string Folder { get; } = Path.Combine(Path.GetTempPath(), $"ratewright-test-stack-{Guid.NewGuid():N}");

    /// <summary>Given to every command of the stack, as NAME=value.</summary>
    public string[] Variables { get; init; } = [];

    public Clients Clients => field ??= new Clients(Url("orchestrator"));

    /// <summary>Of the broker and of the database.</summary>
    public string Password => File.ReadAllText(Path.Combine(Folder, "password"));

    public string Url(string name) => File.ReadAllText(Path.Combine(Folder, $"{name}.url")).Trim();

    public string Port(string name) => File.ReadAllText(Path.Combine(Folder, $"{name}.port")).Trim();

    public string Log(string name) => File.ReadAllText(Path.Combine(Folder, $"{name}.log"));

    public int TimesLogged(string name, string words) => Log(name).AsSpan().Count(words);

    public Task<IConnection> ConnectToBroker()
    {
        var broker = new ConnectionFactory { Uri = new Uri(Url("broker")) };
        return broker.CreateConnectionAsync();
    }

    /// <summary>A proxy before the broker or the database.</summary>
    public Proxy ProxyTo(string name) => new(int.Parse(Port(name)));

    /// <summary>The setting that leads a process to the broker through a proxy.</summary>
    public string BrokerVia(Proxy proxy, string scheme = "amqp") =>
        $"{Setting.BrokerUrl}={new UriBuilder(Url("broker")) { Scheme = scheme, Port = proxy.Port }}";

    public string DatabaseVia(Proxy proxy) =>
        $"{Setting.Database}={Url("database").Replace($"Port={Port("database")}", $"Port={proxy.Port}")}";

    /// <summary>Creates an empty database beside the stack's own, and gives the setting that leads to it.</summary>
    public string NewDatabase(string name)
    {
        using var server = new NpgsqlConnection($"{Url("database")};Pooling=false");
        server.Execute($"CREATE DATABASE {name}");
        return $"{Setting.Database}={Url("database").Replace("Database=postgres", $"Database={name}")}";
    }

    /// <summary>Runs a program on this stack's broker and stores until it ends.</summary>
    public Ran RunBeside(string project, string[] settings, params string[] arguments) =>
        Repo.Finish(StartBeside(["dotnet", Repo.Program(project), .. arguments], settings));

    public Process StartBeside(string[] command, string[] settings) =>
        Repo.Start(
            command,
            [
                $"{Setting.GrpcPort}=0",
                $"{Setting.BrokerUrl}={Url("broker")}",
                $"{Setting.Database}={Url("database")}",
                $"{Setting.BlobFolder}={Folder}/blobs",
                .. settings,
            ]
        );

    public Task UntilLogged(string name, string words, int seconds = 120) =>
        Repo.Until(() => Log(name).Contains(words), $"{name} logs '{words}'", seconds);

    public Task UntilOrchestratorAnswers()
    {
        async Task Ask() => await Clients.Studies.ListStudiesAsync(new());
        return Repo.Until(async () => await Record.ExceptionAsync(Ask) is null, "the orchestrator answers");
    }

    public Task UntilReadiness(string name, string wanted) =>
        Probes.UntilReadiness($"http://127.0.0.1:{Port($"{name}-http")}", wanted);

    /// <summary>Starts one more replica, which is killed when the result is disposed of.</summary>
    public IDisposable Add(string name, params string[] settings)
    {
        Run($"start {name}", settings);
        return new Replica(this, name);
    }

    /// <summary>Starts whatever is not running.</summary>
    /// <param name="replicas">As <c>broker=3</c>, for the first start.</param>
    public void Up(string replicas = "")
    {
        Assert.SkipUnless(
            File.Exists("/usr/lib/rabbitmq/bin/rabbitmq-server") && Directory.Exists("/usr/lib/postgresql"),
            "Debian's rabbitmq-server and postgresql are not installed"
        );
        Assert.SkipUnless(AppContext.BaseDirectory.Contains("release"), "deploy/stack runs the Release build");
        if (_started)
        {
            Run("start broker database");
            Run($"start {string.Join(' ', Services)}");
            return;
        }

        _started = true;
        Assert.Equal(Run($"up {replicas}".Trim()).Output.Trim().Split('\n')[^1], Url("orchestrator"));
    }

    public Ran Run(string arguments, params string[] settings) =>
        Repo.Run(
                [Repo.At("deploy/stack"), .. arguments.Split()],
                [
                    $"STACK_FOLDER={Folder}",
                    "STACK_BUILD=false",
                    "OTEL_BSP_SCHEDULE_DELAY=500",
                    "OTEL_EXPORTER_OTLP_TIMEOUT=2000",
                    .. Variables,
                    .. settings,
                ]
            )
            .Succeeded();

    public void Kill(string name)
    {
        using var process = Process.GetProcessById(int.Parse(File.ReadAllText(Path.Combine(Folder, $"{name}.pid"))));
        process.Kill();
        Run($"stop {name}");
    }

    public async Task<string> Submit() => await Clients.Submit(Study, (await Clients.Upload(Book)).Id);

    public Task UntilSlowStepRuns(string id, int attempt = 1) =>
        Clients.Until(id, study => study.Steps[^1] is { State: StepState.Running } step && step.Attempts >= attempt);

    /// <summary>The study ends with the very result of the embedded system.</summary>
    public async Task EndsWhole(string id)
    {
        var result = await Clients.Result(id);
        Assert.Empty(result.Failures);
        Assert.True(result.Equals(await _embedded.Value), "the result differs from the embedded one");
    }

    public void Dispose()
    {
        if (!_started)
            return;

        // The logs go with the stack's folder, so the tests' log keeps a copy.
        foreach (string log in Directory.Exists(Folder) ? Directory.GetFiles(Folder, "*.log") : [])
            Console.Error.WriteLine($"{Path.GetFileName(log)}:\n{File.ReadAllText(log)}");
        Run("down");
    }

    private sealed class Replica(LocalSystem stack, string name) : IDisposable
    {
        public void Dispose() => stack.Kill(name);
    }
}
