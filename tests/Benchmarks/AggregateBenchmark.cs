using Ratewright.Reinsurance.Engine;

namespace Ratewright.Benchmarks;

/// <summary>A year's total of 20 capped Lomax claims on a given lattice, by FFT against actuar's recursion.</summary>
internal static class AggregateBenchmark
{
    public static async Task<double> RunAsync()
    {
        Aggregate total = null!;
        double seconds = Bench.Best(10, () =>
            total = Aggregate.Compute(
                new ClaimCounts(20),
                new GeneralisedParetoSeverity(1 / 2.5, 3e5 / 2.5, 0),
                0.995,
                [],
                new Calculation(),
                claimCap: 2e6,
                step: 2e6 / 16_384
            )
        );
        double[] peer =
        [
            .. (await Bench.RunAsync("Rscript", "tests/Benchmarks/peers/aggregate.R"))
                .Output.Split()
                .Select(double.Parse),
        ];
        Bench.Agree("99.5% quantile", total.Risk.ValueAtRisk, peer[1], 1e-9);
        Bench.Say(
            $"aggregate: {1e3 * seconds:F1} ms on {total.Grid.Points:N0} points, "
                + $"against actuar's {peer[0]:F2} s; quantile {total.Risk.ValueAtRisk:F0}"
        );
        return peer[0] / seconds;
    }
}
