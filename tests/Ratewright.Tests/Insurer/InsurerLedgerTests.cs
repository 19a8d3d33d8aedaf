using MathNet.Numerics.Statistics;
using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.SyntheticInsurer;

namespace Ratewright.Tests;

/// <summary>The synthetic insurer's rate indication, from nothing but its payments and its rate changes.</summary>
public sealed class InsurerLedgerTests(StudyBench bench, ITestOutputHelper output) : IClassFixture<StudyBench>
{
    private const int Seeds = 30;

    private static readonly DateOnly Effective = new(2027, 4, 1);
    private static readonly ExportForm Plain = new(
        RowsBy.UnderwritingYear,
        TimeAs.Dates,
        HasPeriod: false,
        ClaimsAs.Payments
    );

    [Theory]
    [InlineData(0, "2026-12-31")]
    [InlineData(0.7, "2026-06-30")]
    public async Task The_indication_is_unbiased_for_next_years_true_cost(double januaryShare, string valuation)
    {
        List<double[]> ratios = [];
        foreach (int seed in Enumerable.Range(1, Seeds))
        {
            var insurer = SyntheticInsurer.Of(januaryShare, halfYearShare: 0, valuation) with
            {
                Seed = seed,
                Size = 1_000,
            };
            var (spells, losses) = insurer.Simulate();

            // The book is first written in 2021, whose losses are therefore younger than any later year's.
            var result = await Indicate(new InsurerExport(insurer, spells, losses, Plain));

            // By the chain ladder, by Cape Cod, and without development.
            double truth = TrueChange(insurer, spells);
            var projected = result.Projection.Portfolio;
            double undeveloped =
                projected.Periods.Sum(own => own.RecordedCost * own.SeverityFactor * own.FrequencyFactor)
                / projected.ProjectedCost;
            ratios.Add([
                .. result.Projection.ChainLadder.Methods.Select(method => (1 + method.Change) / (1 + truth)),
                undeveloped * (1 + result.Tariff.Review.Change) / (1 + truth),
            ]);
        }

        foreach (int method in new[] { 0, 1 })
        {
            var (mean, deviation) = ratios.Select(own => own[method]).MeanStandardDeviation();
            double standardError = deviation / Math.Sqrt(Seeds);
            output.WriteLine($"indicated over true premium: {mean:F4}, with a standard error of {standardError:F4}");
            Assert.InRange(standardError, 0, 0.01);
            Close(1, mean, 3 * standardError);
        }

        Assert.InRange(ratios.Average(own => own[2]), 0, 0.85);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.2)]
    public async Task The_ultimate_losses_of_a_young_book_are_unbiased_even_if_it_shrinks(double shareIn2024)
    {
        // The plain chain ladder is 3% too high for the first book, and 6% for the second.
        const int Books = 3;
        List<double> ratios = [];
        foreach (int seed in Enumerable.Range(1, Books))
        {
            var insurer = new SyntheticInsurer
            {
                Seed = seed,
                Size = 5_000,
                ShareWriting = day => day.Year < 2024 ? 1 : shareIn2024,
            };
            var (spells, losses) = insurer.Simulate();

            var result = await Indicate(new InsurerExport(insurer, spells, losses, Plain));

            ratios.Add(result.Projection.ChainLadder.Ultimate / losses.Sum(loss => loss.Amount));
        }

        Close(1, ratios.Average(), 0.01);
    }

    [Theory]
    [InlineData("2024-12-31")]
    [InlineData("2024-06-30")]
    public async Task Every_form_of_the_ledger_gives_one_ultimate_and_one_indication(string valuation)
    {
        var insurer = SyntheticInsurer.Of(januaryShare: 0.1, halfYearShare: 0, valuation) with { Size = 2_000 };
        var (spells, losses) = insurer.Simulate();
        ExportForm[] others =
        [
            Plain with
            {
                HasPeriod = true,
            },
            Plain with
            {
                Rows = RowsBy.CalendarYear,
                Time = TimeAs.DatesAndWrittenExposure,
                HasPeriod = true,
            },
            Plain with
            {
                Rows = RowsBy.Month,
                HasPeriod = true,
            },
        ];

        var plain = await Indicate(new InsurerExport(insurer, spells, losses, Plain));

        plain.Warned("factors_by_month_of_loss");
        foreach (var form in others)
        {
            var result = await Indicate(new InsurerExport(insurer, spells, losses, form));
            Close(
                plain.Projection.ChainLadder.Methods.Select(own => own.Ultimate),
                result.Projection.ChainLadder.Methods.Select(own => own.Ultimate)
            );
            Close(
                plain.Projection.ChainLadder.Ultimate,
                result.Projection.Portfolio.Periods.Sum(own => own.RecordedCost * own.Development * own.CountFactor)
            );

            // The forms share a year's reserve among other periods, which moves the zones' relativities a little.
            Close(1 + plain.Tariff.Review.Change, 1 + result.Tariff.Review.Change, 0.001);
        }
    }

    [Fact]
    public async Task A_channel_that_opens_late_in_the_last_year_is_no_cheaper_for_its_late_claims()
    {
        const int Books = 12;
        static Spell Sold(Spell spell) =>
            spell with
            {
                Channel = spell.TermStart >= new DateOnly(2024, 4, 1) ? "web" : "agent",
            };

        List<double> relativities = [];
        foreach (int seed in Enumerable.Range(1, Books))
        {
            var insurer = new SyntheticInsurer
            {
                Seed = seed,
                Size = 4_000,
                SeverityTrend = 0,
                FrequencyTrend = 0,
            };
            var (spells, losses) = insurer.Simulate();
            var sold = spells.ToDictionary(spell => spell, Sold);
            Loss[] ofSold = Array.ConvertAll(losses, loss => loss with { Spell = sold[loss.Spell] });
            var export = new InsurerExport(insurer, [.. sold.Values], ofSold, Plain);

            var result = await bench.Run(
                $"{LedgerOf(export)}\nfactors: [zone, channel]\ntariff: {{folds: 0}}\n"
                    + "projection: {triangle: {from_claims: true}}",
                export.Policies,
                export.Claims!
            );

            relativities.AddRange(
                from component in result.Tariff.Models[0].Components
                where component.Response == Tariff.V1.Response.Frequency
                from level in component.Terms.Single(term => term.Name == "channel").Levels
                where level.Level == "web"
                select level.Relativity
            );
        }

        var (mean, deviation) = relativities.MeanStandardDeviation();
        double standardError = deviation / Math.Sqrt(relativities.Count);
        output.WriteLine($"the new channel's relativity: {mean:F4}, with a standard error of {standardError:F4}");
        Assert.InRange(standardError, 0, 0.03);
        Close(1, mean, 3 * standardError);
    }

    private static string LedgerOf(InsurerExport export) =>
        export.Portfolio().Replace("id: claim", "id: claim, transaction_date: paid_on, report_date: reported");

    /// <summary>
    /// The true cost of the terms into which the policies in force will renew, loaded, against today's rates.
    /// </summary>
    private static double TrueChange(SyntheticInsurer insurer, Spell[] spells)
    {
        double Cost(Spell spell)
        {
            var start = Enumerable.Range(1, 3).Select(spell.TermStart.AddYears).First(day => day >= Effective);
            double index = Enumerable
                .Range(0, 12)
                .Average(month => insurer.CostIndex(start.AddMonths(month).AddDays(15)));
            return index * (CostAtOpening(1, spell.Zone) + (spell.HoldsDamage ? CostAtOpening(0, spell.Zone) : 0));
        }

        Spell[] inForce = insurer.InForce(spells);
        return 1.2 * inForce.Sum(Cost) / inForce.Sum(SyntheticInsurer.OnLevel) - 1;
    }

    private Task<StudyResult> Indicate(InsurerExport export)
    {
        string study = $$"""
            {{LedgerOf(export)}}
            factors: [zone]
            projection:
              triangle: {from_claims: true}
              effective: {{Effective:O}}
              severity_trend: 0.05
              frequency_trend: -0.03
              {{RateChangesKey}}
            tariff:
              folds: 0
              loadings: {expenses: 0.2}
              review: {rows: in_force}
            """;
        return bench.Run(study, export.Policies, export.Claims!);
    }
}
