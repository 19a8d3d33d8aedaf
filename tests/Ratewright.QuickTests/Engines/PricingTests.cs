using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class PricingTests
{
    private static readonly RatingData Book = Books.Data(Books.Synthetic(8_000), ", 'period': 'year'");
    private static readonly double[] Costs = Book.Perils[0].Costs!.Amounts;

    [Fact]
    public void The_papers_variance_limits_are_reproduced()
    {
        double[] premiums =
        [
            45.63,
            58.02,
            60.96,
            78.92,
            93.10,
            108.66,
            121.96,
            130.53,
            136.80,
            149.85,
            163.86,
            168.23,
            187.32,
            195.05,
            207.85,
            227.01,
            232.96,
            243.62,
            263.89,
            275.21,
            280.68,
            291.54,
            305.93,
            321.11,
            331.49,
            367.48,
            455.72,
        ];
        double[] sizes =
        [
            1015,
            1701,
            755,
            2377,
            2539,
            1109,
            2311,
            1377,
            1061,
            1437,
            2364,
            923,
            2282,
            1465,
            1603,
            1812,
            1897,
            1239,
            1262,
            3492,
            1437,
            2937,
            3132,
            870,
            3422,
            1148,
            1168,
        ];
        double[] printed =
        [
            23853,
            74301,
            77990,
            210238,
            211473,
            53043,
            50894,
            51398,
            77691,
            48545,
            130108,
            66393,
            96182,
            149641,
            101071,
            49992,
            181479,
            123643,
            35576,
            93121,
            91618,
            256807,
            204618,
            187065,
            5281204,
        ];
        var limits = InlierSettings.VarianceLimits(
            [.. premiums.Zip(sizes, (premium, size) => new RankedClass(premium, size, 0.1))],
            GapRule.SecondNeighbour
        );
        Within(printed, limits.Take(25).Select(entry => entry.Limit), 1);

        // The last printed limit, 2,803,811, implies a gap of 156.28, which no two classes have.
        Close(455.72 - 367.48, limits[25].Gap);
    }

    [Theory]
    [InlineData(GapRule.SecondNeighbour, 30)]
    [InlineData(GapRule.Neighbour, 10)]
    [InlineData(GapRule.SecondNeighbourWidened, 30 + 3 * 1.959963984540054)]
    [InlineData(GapRule.NeighbourWidened, 10 + 2 * 1.959963984540054)]
    public void Each_gap_rule_has_its_formula(GapRule rule, double gap) =>
        Close(
            50 * 0.05 * gap * gap,
            InlierSettings
                .VarianceLimits([new(100, 50, 0.05, 1), new(110, 1, 0.1, 2), new(130, 1, 0.1, 3)], rule)[0]
                .Limit
        );

    [Theory]
    [InlineData(0.0005, null)]
    [InlineData(0.005, null)]
    [InlineData(0.05, 2020)]
    public void Inliers_are_the_rows_past_the_running_variance(double alpha, int? gapPeriod)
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
        int[] Rows(string zone, int? year) =>
            [
                .. Enumerable
                    .Range(0, 8_000)
                    .Where(row =>
                        $"Z{Book.Column("zone").Codes[row]}" == zone
                        && (year ?? Book.Periods![row]) == Book.Periods![row]
                    ),
            ];
        double Premium(int[] rows) => rows.Sum(cost.GetValueOrDefault) / rows.Sum(row => Book.Exposure[row]);
        var classes = losses.Inliers!.Classes;
        Close(Premium(Rows(classes[2].Name, gapPeriod)) - Premium(Rows(classes[0].Name, gapPeriod)), classes[0].Gap);
        foreach (var entry in classes.SkipLast(1))
        {
            int[] rows = Rows(entry.Name, gapPeriod + 1);
            var sorted = rows.Select(row =>
                    (
                        Cost: cost.GetValueOrDefault(row),
                        Z: cost.GetValueOrDefault(row) - entry.PurePremium * Book.Exposure[row]
                    )
                )
                .OrderBy(row => row.Z)
                .ToArray();
            int kept = Enumerable
                .Range(1, rows.Length)
                .TakeWhile(count =>
                    MathNet.Numerics.Statistics.Statistics.PopulationVariance(sorted.Take(count).Select(row => row.Z))
                    <= entry.VarianceLimit
                )
                .Count();
            Assert.Equal(sorted.Skip(kept).Count(row => row.Cost > 0), entry.Flagged);
            Assert.Equal(
                entry.Flagged == 0 || entry.Unresolved ? null : sorted.Take(kept).Max(row => row.Cost),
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
        var (settings, calculation) = (new InlierSettings(["zone", "use"]), new Calculation());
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
        var box = LargeLosses
            .Analyse(
                Books.Data("years,claims,cost|1,1,1|1,1,2|1,1,3|1,1,4|1,1,5|1,1,40"),
                [],
                null,
                null,
                null,
                new Calculation()
            )
            .BoxPlots[0];
        Assert.Equal(new BoxPlot("", "", 6, 1, 2.25, 3.5, 4.75, 5, 40, 1), box);
    }

    [Theory]
    [InlineData(Method.Glm, false)]
    [InlineData(Method.Glm, true)]
    [InlineData(Method.Tweedie, true)]
    [InlineData(Method.Survey1971, false)]
    public void Pure_premiums_with_their_coefficients_sum_to_the_portfolios_cost(Method method, bool offset)
    {
        var (coefficient, calculation) = (new Coefficient("crm", 100, offset), new Calculation());
        Factor[] factors = [new("zone"), new("age") { Breaks = [30, 60] }];
        var capping = LargeLosses
            .Analyse(Book, factors, 5_000, null, new(["zone"]) { Apply = true }, calculation)
            .Capping;
        var rating = new ModelFitter(Book, factors, new("", method), calculation, capping, coefficient).Fit().Rating!;
        var quoter = new Quoter(
            new Loadings { Expenses = 0.3 }
                .Build(rating, Book, 2, calculation, capping, coefficient)
                .Tariff
        );
        double Number(string column, int row) => Book.Column(column).Numbers![Book.Column(column).Codes[row]];
        var quotes = Enumerable
            .Range(0, 8_000)
            .Select(row =>
                quoter.Quote(
                    [new("zone", $"z{Book.Column("zone").Codes[row]} "), new("age", null, Number("age", row))],
                    Number("crm", row) / 100,
                    Book.Exposure[row],
                    calculation
                )
            )
            .ToArray();
        Close(
            [Costs.Sum(), 1.3 * Costs.Sum()],
            [quotes.Sum(quote => quote.PurePremium), quotes.Sum(quote => quote.Premium)]
        );
        Close(quotes[0].Premium, quotes[0].Perils[0].Steps.Aggregate(1.0, (amount, step) => amount * step.Multiplier));
        Refused("coefficient: is needed", () => quoter.Quote([], null, 1, calculation));
        Refused("cannot be meant", () => quoter.Quote([], 0.0085, 1, calculation));
        Refused("also a rating factor", () =>
            new ModelFitter(Book, [new("crm")], new(""), calculation, null, coefficient)
        );
    }

    [Fact]
    public void Loadings_build_the_premium_in_order()
    {
        var rating = new ModelFitter(Book, [], new(""), new Calculation()).Fit().Rating!;
        double pure = Costs.Sum() / Book.Exposure.Sum(),
            yearly = Costs.Sum() / 2,
            deviation = Math.Sqrt(Book.Perils[0].Costs!.PerClaim().Sum(claim => claim * claim) / 2);
        BuiltTariff Build(Loadings loadings) => loadings.Build(rating, Book, 2, new Calculation());
        var built = Build(
            new()
            {
                ReinsuranceMargin = 50_000,
                Safety = (SafetyPrinciple.StandardDeviations, 2),
                InvestmentIncome = 0.03,
                Expenses = 0.33,
                Tax = 0.33,
                PerilTaxes = [("all", 0.18)],
            }
        );
        double premium = pure * (1 + 50_000 / yearly + 2 * deviation / yearly - 0.03 + 0.33) * 1.18;
        Close(
            [pure, premium, premium],
            [
                built.MeanPurePremium,
                built.MeanPremium,
                new Quoter(built.Tariff).Quote([], null, 1, new Calculation()).Premium,
            ]
        );
        Close(1.1 * pure, Build(new() { Safety = (SafetyPrinciple.Proportional, 0.1) }).MeanPremium);

        // The normal-power approximation of the 99% quantile.
        double skew = Book.Perils[0].Costs!.PerClaim().Sum(claim => Math.Pow(claim, 3)) / 2 / Math.Pow(deviation, 3);
        Close(
            (2.32635 + skew / 6 * (2.32635 * 2.32635 - 1)) * deviation / yearly,
            Build(new() { Safety = (SafetyPrinciple.Quantile, 0.99) }).MeanPremium / pure - 1,
            0.002
        );
    }

    [Fact]
    public void A_model_that_runs_wild_on_a_few_rows_is_not_balanced_away()
    {
        // Severity rises tenfold from v = 1 to v = 2, and nothing holds it back at the last row, which has no claim.
        static BuiltTariff Build(double outlier, Calculation calculation)
        {
            var data = Books.Data($"years,claims,cost,v|900,90,9000,1|900,90,90000,2|0.1,0,0,{outlier}");
            return new Loadings().Build(
                new ModelFitter(data, [new("v") { Transform = Transform.Linear }], new(""), calculation).Fit().Rating!,
                data,
                1,
                calculation
            );
        }

        var calculation = new Calculation();
        Build(4, calculation);
        calculation.Warned("extreme_prices");
        Refused("cannot become a tariff", () => Build(6.5, new Calculation()));
    }

    [Fact]
    public void An_unseen_level_is_refused_unless_the_factor_has_a_fallback()
    {
        var calculation = new Calculation();
        Quoter Build(Factor factor) =>
            new(
                new Loadings()
                    .Build(new ModelFitter(Book, [factor], new(""), calculation).Fit().Rating!, Book, 2, calculation)
                    .Tariff
            );
        Refused("level 'Z9' of factor 'zone'", () =>
            Build(new("zone")).Quote([new("zone", "Z9")], null, 1, calculation)
        );
        Refused("level '< 10' of factor 'age'", () =>
            Build(new("age") { Breaks = [10, 40] }).Quote([new("age", null, 5)], null, 1, calculation)
        );
        Refused("coefficient: is refused", () => Build(new("zone")).Quote([new("zone", "Z1")], 0.8, 1, calculation));
        var lenient = Build(new("zone") { Groups = [new("high", ["Z2", "Z3"])], Fallback = "high" });
        Assert.Single(
            new[] { "Z2", "Z3", "Z9" }
                .Select(zone => lenient.Quote([new("zone", zone)], null, 1, calculation).Premium)
                .Distinct()
        );
        calculation.Warned("fallback_level");
        Build(new("age") { Breaks = [40] }).Quote([new("age", null, 1985)], null, 1, calculation);
        calculation.Warned("extrapolated");
    }
}
