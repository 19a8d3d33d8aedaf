using System.Diagnostics;
using System.Text.Json;

namespace Ratewright.Benchmarks;

/// <summary>
/// A whole automatic study through a warm server, on ten perturbed copies of the French portfolio against one.
/// </summary>
internal static class AutomaticScaleBenchmark
{
    private const int Copies = 10;

    private const string Study = """
        portfolio:
          policies: {file: ../data/freMTPL2freq.csv.gz, id: IDpol, exposure: Exposure}
          claims: {file: ../data/freMTPL2sev.csv.gz, policy_id: IDpol, amount: ClaimAmount}
        factors:
          - {column: VehPower, transform: smooth}
          - {column: VehAge, transform: smooth}
          - {column: DrivAge, transform: smooth}
          - {column: BonusMalus, transform: smooth}
          - {column: Density, transform: smooth}
          - VehBrand
          - VehGas
          - Region
        large_losses: {cap: 50000}
        tariff: {models: [{automatic: {}}]}
        """;

    /// <returns>The time on ten times the rows, over the time on the usual ones.</returns>
    public static async Task<double> RunAsync()
    {
        string[] serve = ["serve", "--port", "0", "--data", Path.Combine(Bench.Scratch, "automatic-server")];
        var start = new ProcessStartInfo(Bench.Cli, serve)
        {
            RedirectStandardError = true,
            RedirectStandardOutput = true,
        };
        using var server = Process.Start(start)!;

        // The server's log is read and dropped.
        server.BeginErrorReadLine();
        try
        {
            string address = (await server.StandardOutput.ReadLineAsync())!.Replace("gRPC: ", "");
            _ = server.StandardOutput.ReadToEndAsync();
            return await MeasureAsync(address, server);
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
        }
    }

    private static async Task<double> MeasureAsync(string address, Process server)
    {
        string warmUp = Path.Combine(Bench.Scratch, "warm-up.yaml");
        File.WriteAllText(warmUp, Study.Replace("../data", Bench.Reference("data")));
        await TimeAsync(warmUp, address, server);
        var onSmall = await TimeAsync(StudyOn(copies: 1), address, server);
        var onLarge = await TimeAsync(StudyOn(Copies), address, server);
        Bench.Agree("number of rows", onLarge.Rows, Copies * onSmall.Rows, 0);

        double megabytes = server.PeakWorkingSet64 / 1e6;
        Bench.Say($"automatic-scale: {onSmall}");
        Bench.Say($"automatic-scale: {onLarge}");
        Bench.Say(
            $"automatic-scale: {onLarge.ProcessorSeconds / onSmall.ProcessorSeconds:F1} times the processor time; "
                + $"the server peaked at {megabytes:F0} MB, or {megabytes / onLarge.Rows * 1e6:F0} MB a million rows"
        );
        return onLarge.Seconds / onSmall.Seconds;
    }

    private static string StudyOn(int copies)
    {
        string beside = EnlargedPortfolio.Write(Bench.Reference("studies/french-motor.yaml"), copies);
        string path = Path.Combine(Path.GetDirectoryName(beside)!, "automatic.yaml");
        File.WriteAllText(path, Study);
        return path;
    }

    private static async Task<Run> TimeAsync(string study, string address, Process server)
    {
        string output = Path.Combine(Bench.Scratch, "automatic-scale");
        server.Refresh();
        var before = server.TotalProcessorTime;
        var ran = await Bench.RunAsync(Bench.Cli, "study", "run", study, "--server", address, "--out", output);
        server.Refresh();

        using var document = JsonDocument.Parse(File.ReadAllText(Path.Combine(output, "result.json")));
        var result = document.RootElement;
        var components = result.GetProperty("tariff").GetProperty("models")[0].GetProperty("components");
        return new Run(
            result.GetProperty("data_quality").GetProperty("policies").GetProperty("rows_used").GetInt32(),
            ran.Seconds,
            (server.TotalProcessorTime - before).TotalSeconds,
            [.. components.EnumerateArray().Select(component => component.GetProperty("iterations").GetInt32())]
        );
    }

    /// <param name="ProcessorSeconds">The server's.</param>
    /// <param name="Sweeps">Of frequency, and of severity.</param>
    private sealed record Run(int Rows, double Seconds, double ProcessorSeconds, int[] Sweeps)
    {
        public override string ToString() =>
            $"{Rows:N0} rows in {Seconds:F1} s, {ProcessorSeconds:F1} s of the server's processor "
            + $"and {string.Join(" + ", Sweeps)} sweeps";
    }
}
