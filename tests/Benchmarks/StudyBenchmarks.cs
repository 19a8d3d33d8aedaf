using System.IO.Compression;
using System.Text.Json;

namespace Ratewright.Benchmarks;

/// <summary>Whole studies, each from a cold process.</summary>
internal static class StudyBenchmarks
{
    private static string French => Bench.Reference("studies/french-motor.yaml");

    private static string Output => Path.Combine(Bench.Scratch, "out");

    /// <summary>The French study against a script that only reads its files and fits its two GLMs.</summary>
    public static async Task<double> ColdAsync()
    {
        List<(string Output, double Seconds, double Megabytes)> ours = [],
            theirs = [];
        for (int run = 0; run < 5; run++)
        {
            theirs.Add(await Bench.ScikitLearnAsync(1));
            ours.Add(await StudyAsync(French));
        }

        Bench.Agree(
            "deviance",
            Result()
                .GetProperty("tariff")
                .GetProperty("models")[0]
                .GetProperty("components")[0]
                .GetProperty("deviance")
                .GetDouble(),
            double.Parse(theirs[0].Output.Split()[1]),
            1e-8
        );
        (double seconds, double peer) = (
            Bench.Median(ours.Select(run => run.Seconds)),
            Bench.Median(theirs.Select(run => run.Seconds))
        );
        Bench.Say(
            $"study: {seconds:F2} s and at most {ours.Max(run => run.Megabytes):F0} MB, against scikit-learn's {peer:F2} s and {theirs.Max(run => run.Megabytes):F0} MB"
        );
        return peer / seconds;
    }

    /// <summary>The time on ten times the rows, over the time on the usual ones.</summary>
    public static async Task<double> ScaleAsync()
    {
        var random = new Random(10);
        string Jitter(string cell, double spread, string format) =>
            (double.Parse(cell) * (1 + spread * (random.NextDouble() - 0.5))).ToString(format);
        Multiply("freMTPL2freq.csv.gz", cells =>
            (cells[2], cells[10]) = (Jitter(cells[2], 0.1, "F5"), Jitter(cells[10], 0.2, "F0"))
        );
        Multiply("freMTPL2sev.csv.gz", cells => cells[1] = Jitter(cells[1], 0.1, "F2"));
        string large = Path.Combine(
            Directory.CreateDirectory(Path.Combine(Bench.Scratch, "studies")).FullName,
            "large.yaml"
        );
        File.Copy(French, large);

        List<(string Output, double Seconds, double Megabytes)> usual = [],
            tenfold = [];
        for (int run = 0; run < 3; run++)
        {
            usual.Add(await StudyAsync(French));
            tenfold.Add(await StudyAsync(large));
        }

        int rows = Result().GetProperty("data_quality").GetProperty("policies").GetProperty("rows_used").GetInt32();
        Bench.Agree("number of rows", rows, 6_780_130, 0);
        (double seconds, double baseline) = (
            Bench.Median(tenfold.Select(run => run.Seconds)),
            Bench.Median(usual.Select(run => run.Seconds))
        );
        Bench.Say(
            $"scale: {rows:N0} rows in {seconds:F1} s and at most {tenfold.Max(run => run.Megabytes):F0} MB, against {baseline:F2} s"
        );
        return seconds / baseline;
    }

    /// <summary>Three models and their folds over RabbitMQ, on two single-threaded tariff replicas against one.</summary>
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
                    - {name: negative-binomial, frequency: negative_binomial, interactions: [[DrivAge, VehPower], [Region, VehGas]]}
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
                $"fanout: {two.Seconds:F1} s on two replicas, against {one.Seconds:F1} s on one, upload and report included"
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

    /// <summary>Writes a file's rows ten times, each time under new policy ids and with some numbers moved.</summary>
    private static void Multiply(string name, Action<string[]> perturb)
    {
        using var source = new StreamReader(
            new GZipStream(File.OpenRead(Bench.Reference($"data/{name}")), CompressionMode.Decompress)
        );
        string[] lines = source.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        using var target = new StreamWriter(
            new GZipStream(
                File.Create(
                    Path.Combine(Directory.CreateDirectory(Path.Combine(Bench.Scratch, "data")).FullName, name)
                ),
                CompressionLevel.Fastest
            )
        );
        target.WriteLine(lines[0]);
        for (int copy = 0; copy < 10; copy++)
        {
            foreach (string[] cells in lines.Skip(1).Select(line => line.Split(',')))
            {
                cells[0] = $"{double.Parse(cells[0]) + 1e7 * copy:F0}";
                perturb(cells);
                target.WriteLine(string.Join(',', cells));
            }
        }
    }
}
