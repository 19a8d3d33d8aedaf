using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;
using Ratewright.Tariff.Engine.Demand;

namespace Ratewright.Benchmarks;

/// <summary>
/// The frontier of a million synthetic policies with 21 prices each, against the same search in NumPy.
/// </summary>
internal static class OptimiseBenchmark
{
    private const int Policies = 1_000_000;
    private const int Runs = 3;
    private const double Slope = 5;

    public static async Task<double> RunAsync()
    {
        var random = new Random(21);
        double[] Draw(Func<int, double> ofPolicy) => [.. Enumerable.Range(0, Policies).Select(ofPolicy)];

        double[] previous = Draw(_ => LogNormal.Sample(random, 6, 0.5));
        double[] offered = Draw(policy => previous[policy] * LogNormal.Sample(random, 0.03, 0.05));
        double[] cost = Draw(policy => previous[policy] * LogNormal.Sample(random, -0.35, 0.2));
        double[] logOdds = Draw(_ => Normal.Sample(random, -1.8, 0.6));
        var customers = new Customers(previous, logOdds, Draw(_ => Slope), cost, Draw(_ => 1));
        var prices = new HeldPrices(offered, Draw(_ => 0), Draw(_ => double.MaxValue));
        double[] grid = new OptimiseSettings().CheckedGrid();

        Outcome[] frontier = [];
        double seconds = Bench.Best(Runs, () =>
        {
            var calculation = new Calculation();
            var options = new PolicyOptions(customers, prices, grid, calculation);
            var search = new PriceSearch(options, Measure.Retention, calculation);
            frontier = search.Frontier(
                PriceSearch.Spread(search.MostProfitable, search.Fullest, PriceOptimiser.FrontierPoints)
            );
        });

        string book = Path.Combine(Bench.Scratch, "optimise.bin");
        double[] columns = [.. previous, .. offered, .. cost, .. logOdds];
        File.WriteAllBytes(book, MemoryMarshal.AsBytes(columns.AsSpan()));
        var ran = await Bench.RunAsync(
            "/usr/bin/python3",
            "tests/Benchmarks/peers/optimise.py",
            book,
            $"{Slope}",
            $"{Runs}"
        );
        double[] peer = [.. ran.Output.Split().Select(double.Parse)];
        foreach (var (point, outcome) in frontier.Index())
            Bench.Agree($"margin at point {point + 1}", outcome.Margin, peer[point + 1], 1e-9);

        double largestGap = frontier.Select((outcome, point) => Math.Abs(outcome.Margin / peer[point + 1] - 1)).Max();
        Bench.Say(
            $"optimise: {seconds:F2} s against NumPy's {peer[0]:F2} s; the {frontier.Length} "
                + $"margins agree to {largestGap:0e+0}"
        );
        return peer[0] / seconds;
    }
}
