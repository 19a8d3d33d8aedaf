namespace Ratewright.Benchmarks;

/// <summary>
/// The French policies read, priced and written from a cold process, against scripts that do the same.
/// </summary>
internal static class BookBenchmark
{
    private const int Rounds = 9;
    private const string Policies = "data/freMTPL2freq.csv.gz";

    public static async Task<double> RunAsync()
    {
        string study = Bench.Reference("studies/french-motor.yaml");
        string tariff = Path.Combine(Bench.Scratch, "book");
        string prices = Path.Combine(Bench.Scratch, "prices.csv");
        string[] Quote(string policies) => [Bench.Cli, "quote", tariff, policies, "--out", prices];
        await Bench.RunAsync(Bench.Cli, "study", "run", study, "--out", tariff);

        var peers = Race.Peers(
            ("pandas", "book.py"),
            ("polars", "book_polars.py"),
            Path.Combine(tariff, "result.json"),
            Bench.Reference(Policies),
            Path.Combine(Bench.Scratch, "peer-prices.csv")
        );
        var timings = await Race.RunAsync(Rounds, [("Ratewright", Quote(Bench.Reference(Policies))), .. peers]);
        double total = Bench.Column(prices, "premium").Sum();
        foreach (var peer in timings[1..])
            Bench.Agree("total premium", total, double.Parse(peer.Output), 1e-10);
        Bench.Say($"book: {string.Join<Timing>("; ", timings)}");

        string tenfold = Path.Combine(Path.GetDirectoryName(EnlargedPortfolio.Write(study, 10))!, "..", Policies);
        var large = await Race.RunAsync(rounds: 3, ("Ratewright", Quote(tenfold)));
        Bench.Agree("number of prices", File.ReadLines(prices).Count() - 1, 10 * EnlargedPortfolio.FrenchRows, 0);
        Bench.Say($"book: on ten times the rows, {large[0]}");
        File.Delete(prices);
        return timings[1..].Min(peer => peer.Seconds) / timings[0].Seconds;
    }
}
