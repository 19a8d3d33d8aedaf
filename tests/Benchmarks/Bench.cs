using System.Diagnostics;
using System.Text.Json;

namespace Ratewright.Benchmarks;

/// <summary>
/// What the benchmarks share. They run from the repository's root, and their details go to standard error.
/// </summary>
internal static class Bench
{
    /// <summary>The tool, which tests/bench packs and installs as the README does.</summary>
    public const string Cli = "artifacts/bench/tool/ratewright";

    public static string Scratch { get; } = Directory.CreateTempSubdirectory("ratewright-bench-").FullName;

    public static string Reference(string path) =>
        Path.GetFullPath(Path.Combine(Environment.GetEnvironmentVariable("RATEWRIGHT_REFERENCE") ?? "../shared", path));

    public static void Say(string line) => Console.Error.WriteLine($"  {line}");

    /// <summary>A ratio means nothing unless both sides did the same work.</summary>
    public static void Agree(string what, double ours, double theirs, double tolerance)
    {
        if (!(Math.Abs(ours / theirs - 1) <= tolerance))
            throw new InvalidOperationException($"The {what} differs from the peer's: {ours} against {theirs}.");
    }

    public static double Median(IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);

    /// <summary>A column of numbers, from a CSV file none of whose cells holds a comma.</summary>
    public static IEnumerable<double> Column(string file, string name)
    {
        int column = Array.IndexOf(File.ReadLines(file).First().Split(','), name);
        return File.ReadLines(file).Skip(1).Select(line => double.Parse(line.Split(',')[column]));
    }

    /// <summary>That of the tariff's model, from a study's result.</summary>
    public static double FrequencyDeviance(JsonElement result)
    {
        var model = result.GetProperty("tariff").GetProperty("models")[0];
        return model.GetProperty("components")[0].GetProperty("deviance").GetDouble();
    }

    /// <summary>The shortest of several runs, in seconds.</summary>
    public static double Best(int runs, Action work) =>
        Enumerable
            .Range(0, runs)
            .Min(_ =>
            {
                long start = Stopwatch.GetTimestamp();
                work();
                return Stopwatch.GetElapsedTime(start).TotalSeconds;
            });

    /// <summary>Runs a program to its end, under GNU time for its peak memory.</summary>
    public static async Task<(string Output, double Seconds, double Megabytes)> RunAsync(params string[] command)
    {
        string peak = Path.Combine(Scratch, "peak");
        var start = new ProcessStartInfo("/usr/bin/time", ["--format", "%M", "--output", peak, .. command])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // These settings would hold OpenBLAS to an older processor's kernels.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        string[] streams = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(),
            process.StandardError.ReadToEndAsync()
        );
        await process.WaitForExitAsync();
        return process.ExitCode == 0
            ? (streams[0].Trim(), clock.Elapsed.TotalSeconds, double.Parse(File.ReadAllText(peak)) * 1024 / 1e6)
            : throw new InvalidOperationException($"{string.Join(' ', command)} failed:\n{streams[1]}");
    }

    public static Task<(string Output, double Seconds, double Megabytes)> ScikitLearnAsync(int repeats) =>
        RunAsync("/usr/bin/python3", "tests/Benchmarks/peers/tariff.py", Reference("data"), $"{repeats}");
}
