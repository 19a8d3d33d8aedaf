using MathNet.Numerics.Statistics;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Losses that are large for their class, and the limits of variance that find them.</summary>
public class InlierTests
{
    private static readonly RatingData Book = Books.Data(Books.Synthetic(8_000), ", 'period': 'year'");
    private static readonly double[] Costs = Book.Perils[0].Costs!.Amounts;

    [Fact]
    public void The_papers_variance_limits_are_reproduced()
    {
        (double Premium, double Size, double? Limit)[] table =
        [
            (45.63, 1_015, 23_853),
            (58.02, 1_701, 74_301),
            (60.96, 755, 77_990),
            (78.92, 2_377, 210_238),
            (93.10, 2_539, 211_473),
            (108.66, 1_109, 53_043),
            (121.96, 2_311, 50_894),
            (130.53, 1_377, 51_398),
            (136.80, 1_061, 77_691),
            (149.85, 1_437, 48_545),
            (163.86, 2_364, 130_108),
            (168.23, 923, 66_393),
            (187.32, 2_282, 96_182),
            (195.05, 1_465, 149_641),
            (207.85, 1_603, 101_071),
            (227.01, 1_812, 49_992),
            (232.96, 1_897, 181_479),
            (243.62, 1_239, 123_643),
            (263.89, 1_262, 35_576),
            (275.21, 3_492, 93_121),
            (280.68, 1_437, 91_618),
            (291.54, 2_937, 256_807),
            (305.93, 3_132, 204_618),
            (321.11, 870, 187_065),
            (331.49, 3_422, 5_281_204),
            (367.48, 1_148, null),
            (455.72, 1_168, null),
        ];
        RankedClass[] classes = [.. table.Select(row => new RankedClass(row.Premium, row.Size, 0.1))];
        var limits = InlierSettings.VarianceLimits(classes, GapRule.SecondNeighbour);
        var printed = table.Select(row => row.Limit).OfType<double>();
        Within(printed, limits.Take(25).Select(entry => entry.Limit), 1);

        // The last printed limit, 2,803,811, implies a gap of 156.28, which no two classes have.
        Close(455.72 - 367.48, limits[25].Gap);
    }

    [Theory]
    [InlineData(GapRule.SecondNeighbour, 30)]
    [InlineData(GapRule.Neighbour, 10)]
    [InlineData(GapRule.SecondNeighbourWidened, 30 + 3 * 1.959963984540054)]
    [InlineData(GapRule.NeighbourWidened, 10 + 2 * 1.959963984540054)]
    public void Each_gap_rule_has_its_formula(GapRule rule, double gap)
    {
        RankedClass[] classes = [new(100, 50, 0.05, 1), new(110, 1, 0.1, 2), new(130, 1, 0.1, 3)];
        Close(50 * 0.05 * gap * gap, InlierSettings.VarianceLimits(classes, rule)[0].Limit);
    }

    [Theory]
    [InlineData(0.0005, null)]
    [InlineData(0.005, null)]
    [InlineData(0.05, 2020)]
    public void A_class_flags_the_rows_that_take_its_variance_past_the_limit(double alpha, int? gapPeriod)
    {
        var settings = new InlierSettings(["zone"])
        {
            Alpha = alpha,
            Apply = true,
            GapPeriod = gapPeriod,
            MaxFlaggedShare = 0.5,
        };
        var losses = LargeLosses.Analyse(Book, [], null, 3_000, settings, new Calculation());
        var cost = Book.Perils[0].Costs!.Rows.Zip(Costs).ToDictionary();
        bool IsIn(int row, string zone, int? year) =>
            $"Z{Book.Column("zone").Codes[row]}" == zone && (year is null || year == Book.Periods![row]);
        int[] Rows(string zone, int? year) => [.. Enumerable.Range(0, 8_000).Where(row => IsIn(row, zone, year))];
        double Premium(int[] rows) => rows.Sum(cost.GetValueOrDefault) / rows.Sum(row => Book.Exposure[row]);
        var classes = losses.Inliers!.Classes;
        Close(Premium(Rows(classes[2].Name, gapPeriod)) - Premium(Rows(classes[0].Name, gapPeriod)), classes[0].Gap);
        foreach (var entry in classes.SkipLast(1))
        {
            int[] rows = Rows(entry.Name, gapPeriod + 1);
            double Residual(int row) => cost.GetValueOrDefault(row) - entry.PurePremium * Book.Exposure[row];
            int[] sorted = [.. rows.OrderBy(Residual)];
            double[] residuals = [.. sorted.Select(Residual)];
            bool IsWithinLimit(int count) => residuals.Take(count).PopulationVariance() <= entry.VarianceLimit;
            int kept = Enumerable.Range(1, rows.Length).TakeWhile(IsWithinLimit).Count();
            Assert.Equal(sorted.Skip(kept).Count(row => cost.GetValueOrDefault(row) > 0), entry.Flagged);
            Assert.Equal(
                entry.Flagged == 0 || entry.Unresolved
                    ? null
                    : sorted.Take(kept).Max(row => cost.GetValueOrDefault(row)),
                entry.Threshold
            );
        }

        Assert.Contains(classes, entry => entry.Flagged > 0);
        Close(
            classes.Sum(entry => entry.PurePremium * entry.Exposure),
            classes.Sum(entry => entry.PurePremiumAfter * entry.Exposure)
        );
        Close(Costs.Sum(), losses.CappedCost + losses.Excess);
    }

    [Fact]
    public void Nearly_tied_classes_are_unresolved_until_they_are_merged()
    {
        var settings = new InlierSettings(["zone", "use"]);
        var calculation = new Calculation();
        var apart = LargeLosses.Analyse(Book, [], null, 3_000, settings, calculation).Inliers!;
        Assert.All(apart.Classes.Where(entry => entry.Unresolved), entry =>
            Assert.True(entry is { Threshold: null, MergeWith.Length: > 0 })
        );
        calculation.Warned("inliers_unresolved");
        var merged = LargeLosses
            .Analyse(Book, [], null, 3_000, settings with { MergeUnresolved = true, TopFence = 3 }, new Calculation())
            .Inliers!;
        Assert.DoesNotContain(merged.Classes, entry => entry.Unresolved);
        Assert.Equal(8_000, merged.Classes.Sum(entry => entry.Rows));
        Assert.NotNull(merged.Classes[^1].Threshold);
    }

    [Fact]
    public void A_box_plot_has_Rs_quartiles()
    {
        var data = Books.Data("years,claims,cost|1,1,1|1,1,2|1,1,3|1,1,4|1,1,5|1,1,40");
        var box = LargeLosses.Analyse(data, [], null, null, null, new Calculation()).BoxPlots[0];
        Assert.Equal(new BoxPlot("", "", 6, 1, 2.25, 3.5, 4.75, 5, 40, 1), box);
    }
}
