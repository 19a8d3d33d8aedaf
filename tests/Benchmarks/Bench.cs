using System.Diagnostics;

namespace Ratewright.Benchmarks;

/// <summary>What the benchmarks share. They run from the repository's root, and their details go to standard error.</summary>
internal static class Bench
{
    /// <summary>The precompiled command line, which tests/bench publishes.</summary>
    public const string Cli = "artifacts/publish/cli/ratewright";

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
