namespace Ratewright.Benchmarks;

/// <summary>
/// The French policies read, priced and written from a cold process, against a pandas script that does the same.
/// </summary>
internal static class BookBenchmark
{
    private const int Runs = 3;

    public static async Task<double> RunAsync()
    {
        string tariff = Path.Combine(Bench.Scratch, "book");
        string policies = Bench.Reference("data/freMTPL2freq.csv.gz");
        string prices = Path.Combine(Bench.Scratch, "prices.csv");
        string[] ourCommand = [Bench.Cli, "quote", tariff, policies, "--out", prices];
        string[] peerCommand =
        [
            "/usr/bin/python3",
            "tests/Benchmarks/peers/book.py",
            Path.Combine(tariff, "result.json"),
            policies,
            Path.Combine(Bench.Scratch, "peer-prices.csv"),
        ];
        await Bench.RunAsync(Bench.Cli, "study", "run", Bench.Reference("studies/french-motor.yaml"), "--out", tariff);

        List<(string Output, double Seconds, double Megabytes)> ours = [];
        List<(string Output, double Seconds, double Megabytes)> theirs = [];
        for (int run = 0; run < Runs; run++)
        {
            theirs.Add(await Bench.RunAsync(peerCommand));
            ours.Add(await Bench.RunAsync(ourCommand));
        }

        Bench.Agree("total premium", Bench.Column(prices, "premium").Sum(), double.Parse(theirs[0].Output), 1e-10);
        double seconds = Bench.Median(ours.Select(run => run.Seconds));
        double peer = Bench.Median(theirs.Select(run => run.Seconds));
        Bench.Say(
            $"book: {seconds:F2} s and at most {ours.Max(run => run.Megabytes):F0} MB, against pandas' {peer:F2} s and {theirs.Max(run => run.Megabytes):F0} MB"
        );
        return peer / seconds;
    }
}
