using CsCheck;
using Ratewright.Numerics;
using Ratewright.Reinsurance.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The distribution of a year's total, and the grid that holds it.</summary>
public class AggregateTests
{
    private static readonly EmpiricalSeverity Unit = new([1]);

    [Fact]
    public void A_large_Poisson_mean_neither_underflows_nor_goes_negative()
    {
        var total = Aggregate.Compute(new(800), Unit, 0.995, [800, 0, 400], new Calculation());
        Close(800, total.Risk.Mean);
        Assert.Equal(0.014103, total.Points[0].Probability, 5e-7);
        Assert.All(total.Points.Skip(1), point => Assert.InRange(point.Probability, 0, 1e-12));
    }

    [Fact]
    public void A_grid_that_is_too_small_grows()
    {
        var total = Aggregate.Compute(new(10), Unit, 0.995, [0], new Calculation(), step: 1, points: 8);
        Close(Math.Exp(-10), total.Points[0].Probability, 1e-7);
        Assert.True(total.Grid.Points > 8);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(3)]
    [InlineData(1e4)]
    [InlineData(1e7)]
    public void The_chosen_grid_keeps_the_mean_for_any_number_of_claims(double claims)
    {
        Severity[] distributions = [Unit, new LognormalSeverity(7, 1.5), GeneralisedParetoSeverity.Pareto(1.3, 100)];
        Assert.All(distributions, sizes =>
        {
            var grid = Aggregate.Compute(new(claims), sizes, 0.995, [], new Calculation()).Grid;
            Within(0, grid.MeanError, 2e-7);
        });
    }

    [Fact]
    public void Small_totals_are_read_as_finely_as_large_ones()
    {
        // Below two minimal claims, a year has one claim at most.
        var points = Aggregate
            .Compute(new(2), GeneralisedParetoSeverity.Pareto(1.1, 1_000), 0.995, [0, 1_500, 1e6], new Calculation())
            .Points;
        Close(
            [Math.Exp(-2), Math.Exp(-2) * (1 + 2 * (1 - Math.Pow(1.5, -1.1)))],
            points.Take(2).Select(point => point.Cumulative),
            5e-4
        );
    }

    [Fact]
    public void A_grid_beyond_the_limit_is_refused() =>
        Refused("RATEWRIGHT_MAX_GRID_POINTS", () =>
            Aggregate.Compute(new(1e8), Unit, 0.99, [], new Calculation(), step: 0.01)
        );
}
