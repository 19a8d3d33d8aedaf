using MathNet.Numerics.Distributions;
using Ratewright.Experience.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Experience rating against the printed tables, closed forms and simulated drivers.</summary>
public class ExperienceTests
{
    [Fact]
    public void Brichlers_printed_row_uses_a_frequency_of_two_tenths()
    {
        var scale = Table(new WeightedRule("brichler", 1), 0.2);
        Within([0.17, 0.33, 0.50, 0.67], scale.Cells.Take(4).Select(cell => cell.Frequency), 0.005);
        Assert.Equal(0.87, 0.8 * scale.Cells[4].Frequency + 0.2 * scale.Cells[5].Frequency, 0.005);
        Assert.All(scale.Balance, year => Close(1, year.MeanRelativity));
    }

    [Fact]
    public void Acher_Thirys_second_and_third_year_tables_are_reproduced()
    {
        int[] classes = [0, 1, 2, 3, 5];
        var scale = Table(new AcherThiryRule("weighted", [0.8, 1.2]), 0.212);
        Within(
            [79.5, 176.1, 291.9, 429.9, 786.1],
            classes.Select(claims => 100 * scale.Cells[claims].Relativity),
            0.05
        );
        double[][] printed =
        [
            [66, 161, 277, 416],
            [132, 226, 343, 481, 831],
            [204, 306, 416, 554, 911],
            [299, 394, 510, 649, 1006],
            [532, 634, 743, 882, 1232],
        ];
        double Relativity(int first, int second) =>
            scale.TwoYears.Single(cell => cell.FirstYearClaims == first && cell.SecondYearClaims == second).Relativity;
        foreach (var (first, row) in classes.Zip(printed))
            Close(row, classes.Take(row.Length).Select(second => 100 * Relativity(first, second)), 0.015);

        // The table by total claims is the mean over the ways of splitting them.
        double twoClaims = 0.25 * Relativity(0, 2) + 0.5 * Relativity(1, 1) + 0.25 * Relativity(2, 0);
        Close(twoClaims, scale.Cells[8].Relativity);
    }

    [Fact]
    public void A_calibrated_rule_gives_back_the_claim_free_frequency()
    {
        var spec = new RuleSpec(RuleKind.AcherThiry) { ClaimFreeFrequency = 0.17 };
        var rule = spec.Build(new RuleEvidence(0.212));
        Close(0.17, Table(rule, 0.212).Cells[0].Frequency);
    }

    [Fact]
    public void Bayes_reproduces_the_table_of_Depoids_contracts()
    {
        var law = MixingLaw.Gamma(1.94);
        double[] relativities =
        [
            law.PosteriorMean(0, 0.671),
            law.PosteriorMean(1, 0.671),
            (1.94 + 2.5) / (1.94 + 0.671),
        ];
        Within(
            [0.469, 0.710, 1.066, 0.384, 0.582, 0.874, 0.287, 0.434, 0.652],
            new[] { 0.631, 0.517, 0.386 }.SelectMany(mean => relativities.Select(relativity => mean * relativity)),
            0.008
        );
    }

    [Fact]
    public void A_trend_moves_both_the_evidence_and_the_next_year()
    {
        var cell = Table(new BayesRule("bayes", MixingLaw.Gamma(2)), 0.2, trend: -0.1)
            .Cells.Single(cell => (cell.Years, cell.Claims) == (2, 1));
        Close([3 / 2.38, 0.162 * 3 / 2.38], [cell.Relativity, cell.Frequency]);
    }

    [Theory]
    [MemberData(nameof(FrequencyTests.MixedLaws), MemberType = typeof(FrequencyTests))]
    public void A_drivers_rating_is_that_of_the_simulated_drivers_with_the_same_history(CountLaw law)
    {
        var random = new Random(3);
        double[] alike =
        [
            .. Enumerable
                .Range(0, 600_000)
                .Select(_ => FrequencyTests.RiskFactor(law, random))
                .Where(risk => Poisson.Sample(random, 0.9 * risk + 1e-300) == 2)
                .Order(),
        ];
        var rating = new BayesRule("bayes", FrequencyTests.Example(law)).Rate([new(1, 0.5, 2), new(0.5, 0.8, 0)]);
        Close(alike.Average(), rating.Relativity, 0.03);
        Close(alike[alike.Length / 40], rating.Lower, 0.03);
        Close(alike[alike.Length * 39 / 40], rating.Upper, 0.03);
        Close(0.9 / (0.9 + 1 / FrequencyTests.Example(law).Variance), rating.Credibility);
    }

    [Fact]
    public void A_simulated_panel_recovers_its_heterogeneity_and_prefers_Bayes()
    {
        var random = new Random(11);
        double[] risks = [.. Enumerable.Range(0, 30_000).Select(_ => Gamma.Sample(random, 3, 3))];
        int[] policy = [.. Enumerable.Range(0, 5 * risks.Length).Select(row => row % risks.Length)];
        var histories = new ClaimHistories(
            policy,
            [.. policy.Select(_ => 1.0)],
            [.. policy.Select(driver => Poisson.Sample(random, 0.3 * risks[driver]))],
            null
        );
        var analysis = PanelAnalysis.Of(
            new Panel(histories, [.. policy.Select((_, row) => 2024 - row / risks.Length)]),
            [new(RuleKind.Bayes), new(RuleKind.Brichler)],
            3,
            new Calculation()
        );
        Close(3, analysis.Heterogeneity[0].Mixing.Shape, 0.06);
        Assert.Equal(2024, analysis.BackTestPeriod);
        Assert.Equal("bayes", analysis.BackTest[0].Rule);
        Assert.True(analysis.BackTest[0].Improvement > 0.01);
        Close([0.3 * 3 / 3.3, 0.3 * 4 / 3.3], analysis.AfterOneYear.Take(2).Select(row => row.Observed), 0.03);
        Close(
            analysis.AfterTwoYears.Select(row => row.Observed),
            analysis.AfterTwoYears.Select(row => row.Predicted[0]),
            0.06
        );
        Assert.Equal(90_000, analysis.AfterTwoYears.Sum(row => row.Rows));
        Assert.Equal(90_000, analysis.ByYear.Sum(row => row.Rows));
    }

    [Fact]
    public void Years_with_a_gap_between_them_are_not_linked()
    {
        var panel = new Panel(
            new ClaimHistories([0, 0, 0, 1, 1], [1, 0.5, 1, 1, 1], [1, 2, 5, 0, 7], null),
            [2020, 2021, 2023, 2020, 2022]
        );
        var only = Assert.Single(PanelAnalysis.Of(panel, [new(RuleKind.Brichler)], 4, new Calculation()).AfterOneYear);
        Assert.Equal((1, 4.0), (only.Claims, only.Observed));
    }

    [Fact]
    public void A_negative_variance_between_groups_is_reported_and_floored()
    {
        var calculation = new Calculation();
        var blend = Credibility.Estimate([new("A", 0, 1), new("A", 4, 1), new("B", 1, 1), new("B", 5, 1)], calculation);
        Close(-3.5, blend.BetweenVariance);
        Assert.All(blend.Groups, group => Assert.Equal((0, 2.5), (group.Credibility, group.Premium)));
        calculation.Warned("between_variance_floored");
    }

    [Fact]
    public void A_setting_of_another_rule_is_refused() =>
        Refused("k: is a setting", () => new RuleSpec(RuleKind.Brichler) { K = 2 }.Build(new RuleEvidence(0.1)));

    private static Scale Table(RatingRule rule, double frequency, double trend = 0) =>
        Scale.Tabulate(rule, MixingLaw.Geometric, frequency, 2, 5, trend, new Calculation());
}
