using System.Diagnostics;
using System.Text.Json;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.Extensions.Hosting;
using Ratewright.Publishing.V1;
using Ratewright.ServiceDefaults;
using Ratewright.Tariff.V1;

namespace Ratewright.Benchmarks;

/// <summary>
/// Explained quotes from the French tariff, against an empty call on the same server in another process.
/// </summary>
internal static class QuoteBenchmark
{
    public const string ServeArgument = "--serve";

    private const int Callers = 16;

    /// <summary>The embedded system with the empty call added. It stops when its standard input closes.</summary>
    public static async Task<int> ServeAsync(string folder)
    {
        ServiceModule[] modules =
        [
            Orchestrator.OrchestratorModule.Module,
            Frequency.Service.FrequencyEndpoint.Module,
            Experience.Service.ExperienceEndpoint.Module,
            Reinsurance.Service.ReinsuranceEndpoint.Module,
            Tariff.Service.TariffEndpoint.Module.Serving<IdleEndpoint>(),
            BonusMalus.Service.BonusMalusEndpoint.Module,
        ];
        await using var app = await ServiceHost.StartAsync(
            modules,
            new Settings([new(Setting.GrpcPort, "0"), new(Setting.HttpPort, "0")]),
            new EmbeddedFolder(folder, Scratch: false)
        );
        Console.WriteLine(app.Urls.First());
        await Task.Factory.StartNew(Console.ReadLine, TaskCreationOptions.LongRunning);
        await app.StopAsync(TimeSpan.FromSeconds(5));
        return 0;
    }

    public static Task<double> RunAsync() => WithServerAsync(MeasureAsync);

    /// <param name="measure">Takes the address of a server in a process of its own.</param>
    public static async Task<double> WithServerAsync(Func<string, Task<double>> measure)
    {
        using var server = Process.Start(
            new ProcessStartInfo(
                Environment.ProcessPath!,
                [ServeArgument, Path.Combine(Bench.Scratch, $"server-{Guid.NewGuid():N}")]
            )
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;

        // The server's log is read and dropped.
        server.BeginErrorReadLine();
        try
        {
            return await measure((await server.StandardOutput.ReadLineAsync())!);
        }
        finally
        {
            server.StandardInput.Close();
            await server.WaitForExitAsync();
        }
    }

    private static async Task<double> MeasureAsync(string address)
    {
        string output = Path.Combine(Bench.Scratch, "quoted");
        Task StudyAsync() =>
            Bench.RunAsync(
                Bench.Cli,
                "study",
                "run",
                Bench.Reference("studies/french-motor.yaml"),
                "--server",
                address,
                "--out",
                output
            );
        await StudyAsync();
        using var channel = GrpcChannel.ForAddress(address);
        var (tariffs, idle) = (new TariffService.TariffServiceClient(channel), new Idle.IdleClient(channel));
        string id = JsonDocument
            .Parse(File.ReadAllText(Path.Combine(output, "run.json")))
            .RootElement.GetProperty("study")
            .GetProperty("tariff_id")
            .GetString()!;
        var factors = (await tariffs.GetTariffAsync(new GetTariffRequest { TariffId = id })).Rating.Factors;
        var random = new Random(4);
        QuoteRequest[] policies =
        [
            .. Enumerable
                .Range(0, 1_000)
                .Select(_ => new QuoteRequest
                {
                    TariffId = id,
                    Values =
                    {
                        factors.Select(rated =>
                            rated.Levels.Count > 0 && rated.Factor.Breaks.Count == 0
                                ? new RiskValue
                                {
                                    Column = rated.Factor.Column,
                                    Level = rated.Levels[random.Next(rated.Levels.Count)],
                                }
                                : new RiskValue
                                {
                                    Column = rated.Factor.Column,
                                    Number = rated.HasMinimum
                                        ? random.Next((int)rated.Minimum, (int)rated.Maximum)
                                        : random.Next(80),
                                }
                        ),
                    },
                }),
        ];
        Task Quote(int i) => tariffs.QuoteAsync(policies[i % policies.Length]).ResponseAsync;
        var publication = new PublishTariffRequest { Name = "french", TariffId = id };
        await new PublishingService.PublishingServiceClient(channel).PublishTariffAsync(publication);
        QuoteRequest[] named =
        [
            .. policies.Select(policy => new QuoteRequest(policy) { TariffId = "", TariffName = publication.Name }),
        ];
        Task QuoteByName(int i) => tariffs.QuoteAsync(named[i % named.Length]).ResponseAsync;
        Task Empty(int i) => idle.CallAsync(new Nothing()).ResponseAsync;
        await idle.KeepAsync(await tariffs.QuoteAsync(policies[0]));
        Task Repeat(int i) => idle.RepeatAsync(policies[i % policies.Length]).ResponseAsync;
        static Task Seconds(double count) => Task.Delay(TimeSpan.FromSeconds(count));

        // They alternate briefly, so that a change in the machine's speed reaches all. The first rounds warm up.
        Func<int, Task>[] calls = [Quote, QuoteByName, Repeat, Empty];
        var rates = calls.ToDictionary(call => call, _ => new List<double>());
        for (int round = 0; round < 40; round++)
        {
            foreach (var call in calls)
                rates[call].Add((await LoadAsync(call, Callers, Seconds(0.5))).PerSecond);
        }

        double RateOf(Func<int, Task> call) => rates[call].Skip(10).Average();
        double rate = RateOf(Quote);
        double peer = RateOf(Empty);
        int steps = (await tariffs.QuoteAsync(policies[0])).Perils[0].Steps.Count;
        Bench.Say(
            $"quote: {rate:N0} a second from {Callers} callers, each of {steps} steps, "
                + $"against {peer:N0} empty calls"
        );
        Bench.Say($"quote: {RateOf(QuoteByName):N0} a second by name");
        Bench.Say(
            $"quote: {RateOf(Repeat):N0} a second with the same messages and no pricing, "
                + $"or {RateOf(Repeat) / peer:F2} of the empty calls"
        );
        foreach (
            var (situation, callers, until) in new (string, int, Func<Task>)[]
            {
                ("one caller", 1, () => Seconds(2)),
                ($"{Callers} callers", Callers, () => Seconds(2)),
                ("one caller while the study runs", 1, StudyAsync),
            }
        )
        {
            var (_, median, slow) = await LoadAsync(Quote, callers, until());
            Bench.Say($"quote: {situation}: median {median:F2} ms, 99th percentile {slow:F2} ms");
        }

        return rate / peer;
    }

    private static async Task<(double PerSecond, double Median, double Slow)> LoadAsync(
        Func<int, Task> call,
        int callers,
        Task until
    )
    {
        var clock = Stopwatch.StartNew();
        double[] times =
        [
            .. (
                await Task.WhenAll(
                    Enumerable
                        .Range(0, callers)
                        .Select(_ =>
                            Task.Run(async () =>
                            {
                                List<double> own = [];
                                while (!until.IsCompleted && own.Count < 1_000_000)
                                {
                                    long start = Stopwatch.GetTimestamp();
                                    await call(own.Count);
                                    own.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
                                }

                                return own;
                            })
                        )
                )
            ).SelectMany(own => own),
        ];
        double seconds = clock.Elapsed.TotalSeconds;
        await until;
        Array.Sort(times);
        return (times.Length / seconds, times[times.Length / 2], times[(int)(times.Length * 0.99)]);
    }

    private sealed class IdleEndpoint : Idle.IdleBase
    {
        private static Task<Quotation> _kept = Task.FromResult(new Quotation());

        public override Task<Nothing> Call(Nothing request, ServerCallContext context) =>
            Task.FromResult(new Nothing());

        public override Task<Nothing> Keep(Quotation request, ServerCallContext context)
        {
            _kept = Task.FromResult(request);
            return Task.FromResult(new Nothing());
        }

        public override Task<Quotation> Repeat(QuoteRequest request, ServerCallContext context) => _kept;
    }
}
