using System.Text.Json;

namespace Ratewright.Benchmarks;

/// <summary>Whole studies, each from a cold process.</summary>
internal static class StudyBenchmarks
{
    private static string French => Bench.Reference("studies/french-motor.yaml");

    private static string Output => Path.Combine(Bench.Scratch, "out");

    /// <summary>The French study against scripts that only read its files and fit its two GLMs.</summary>
    public static async Task<double> ColdAsync()
    {
        var peers = Race.Peers(("scikit-learn", "tariff.py"), ("glum", "tariff_glum.py"), Bench.Reference("data"), "1");
        string[] study = [Bench.Cli, "study", "run", French, "--out", Output];
        var timings = await Race.RunAsync(rounds: 7, [("Ratewright", study), .. peers]);
        foreach (var peer in timings[1..])
            Bench.Agree("deviance", Bench.FrequencyDeviance(Result()), double.Parse(peer.Output.Split()[1]), 1e-8);
        Bench.Say($"study: {string.Join<Timing>("; ", timings)}");
        return timings[1..].Min(peer => peer.Seconds) / timings[0].Seconds;
    }

    /// <summary>The time on ten times the rows, over the time on the usual ones.</summary>
    public static Task<double> ScaleAsync() => CompareSizesAsync("scale", fewerCopies: 1, runs: 3);

    /// <summary>
    /// The time on a hundred times the rows, over the time on ten times. It is 10 if time is linear in the rows.
    /// </summary>
    public static Task<double> HugeAsync() => CompareSizesAsync("huge", fewerCopies: 10, runs: 1);

    /// <summary>
    /// Three models and their folds over RabbitMQ, on two single-threaded tariff replicas against one.
    /// </summary>
    public static async Task<double> FanOutAsync()
    {
        string study = Path.Combine(Bench.Scratch, "heavy.yaml"),
            text = File.ReadAllText(French).Replace("../data", Bench.Reference("data"));
        File.WriteAllText(
            study,
            text[..text.IndexOf("frequency:", StringComparison.Ordinal)]
                + """
                tariff:
                  folds: 10
                  models:
                    - name: negative-binomial
                      frequency: negative_binomial
                      interactions: [[DrivAge, VehPower], [Region, VehGas]]
                    - {name: tweedie, method: tweedie, ridge: {factors: [Region, VehBrand]}}
                    - {name: poisson, ridge: {factors: [Region]}}
                """
        );

        // The folder is a sibling of the scratch one, which PostgreSQL's user cannot enter.
        Task<(string Output, double, double)> Stack(params string[] arguments) =>
            Bench.RunAsync([
                "env",
                $"STACK_FOLDER={Bench.Scratch}-stack",
                "STACK_BUILD=false",
                "RATEWRIGHT_COMPUTE_THREADS=1",
                "deploy/stack",
                .. arguments,
            ]);
        try
        {
            string server = (await Stack("up", "tariff=2")).Output;
            async Task<(double Seconds, string Result)> TimeAsync() =>
                ((await StudyAsync(study, "--server", server)).Seconds, Result().GetRawText());

            await TimeAsync();
            var two = await TimeAsync();
            await Stack("stop", "tariff-2");
            var one = await TimeAsync();
            if (one.Result != two.Result)
                throw new InvalidOperationException("The result depends on the number of replicas.");
            Bench.Say(
                $"fanout: {two.Seconds:F1} s on two replicas, against {one.Seconds:F1} s on one, "
                    + "upload and report included"
            );
            return one.Seconds / two.Seconds;
        }
        finally
        {
            await Stack("down");
        }
    }

    private static Task<(string Output, double Seconds, double Megabytes)> StudyAsync(
        string study,
        params string[] options
    ) => Bench.RunAsync([Bench.Cli, "study", "run", study, "--out", Output, .. options]);

    private static JsonElement Result() =>
        JsonDocument.Parse(File.ReadAllText(Path.Combine(Output, "result.json"))).RootElement;

    /// <summary>The study on some copies of the French portfolio, against that on ten times as many.</summary>
    private static async Task<double> CompareSizesAsync(string name, int fewerCopies, int runs)
    {
        int copies = 10 * fewerCopies;
        string small = fewerCopies == 1 ? French : EnlargedPortfolio.Write(French, fewerCopies);
        string large = EnlargedPortfolio.Write(French, copies);
        List<(string Output, double Seconds, double Megabytes)> onSmall = [];
        List<(string Output, double Seconds, double Megabytes)> onLarge = [];
        for (int run = 0; run < runs; run++)
        {
            onSmall.Add(await StudyAsync(small));
            onLarge.Add(await StudyAsync(large));
        }

        int rows = Result().GetProperty("data_quality").GetProperty("policies").GetProperty("rows_used").GetInt32();
        Bench.Agree("number of rows", rows, copies * EnlargedPortfolio.FrenchRows, 0);
        double seconds = Bench.Median(onLarge.Select(run => run.Seconds));
        double baseline = Bench.Median(onSmall.Select(run => run.Seconds));
        double megabytes = onLarge.Max(run => run.Megabytes);
        Bench.Say(
            $"{name}: {rows:N0} rows in {seconds:F1} s and at most {megabytes:F0} MB, "
                + $"against {baseline:F2} s on a tenth of them"
        );
        return seconds / baseline;
    }
}
