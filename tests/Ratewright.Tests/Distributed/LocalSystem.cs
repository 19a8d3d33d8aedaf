using System.Diagnostics;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>The distributed system, started by deploy/stack. Its tests run one at a time, with nothing beside them.</summary>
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

    /// <summary>A study through all five services, whose bonus-malus step takes a few seconds and has a response too large for a message.</summary>
    public static readonly string Study =
        "{'factors': [{'column': 'zone'}], 'frequency': {'segment_by': 'use'}, 'tariff': {}, 'experience': {}, "
        + $"'reinsurance': {{'layers': [{{'attachment': 3000, 'limit': 3000}}], 'tail_threshold': 2000}}, {Books.SlowSection(700)}}}";

    public static readonly string Book = Books.Synthetic(3_000);

    private readonly Lazy<Task<StudyResult>> _embedded = new(async () =>
    {
        await using var server = await Server.Start();
        return await server.Clients.Run(Study, Book);
    });

    private bool _started;

    public string Folder { get; } = Path.Combine(Path.GetTempPath(), $"ratewright-test-stack-{Guid.NewGuid():N}");

    public Clients Clients => field ??= new Clients(Url("orchestrator"));

    public string Url(string name) => File.ReadAllText(Path.Combine(Folder, $"{name}.url")).Trim();

    public string Port(string name) => File.ReadAllText(Path.Combine(Folder, $"{name}.port")).Trim();

    public string Log(string name) => File.ReadAllText(Path.Combine(Folder, $"{name}.log"));

    /// <summary>Starts whatever is not running.</summary>
    public void Up()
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
        Assert.Equal(Run("up").Output.Trim().Split('\n')[^1], Url("orchestrator"));
    }

    public Ran Run(string arguments, params string[] settings) =>
        Repo.Run(
                [Repo.At("deploy/stack"), .. arguments.Split()],
                [
                    $"STACK_FOLDER={Folder}",
                    "STACK_BUILD=false",
                    "OTEL_BSP_SCHEDULE_DELAY=500",
                    "OTEL_EXPORTER_OTLP_TIMEOUT=2000",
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
        if (_started)
            Run("down");
    }
}
