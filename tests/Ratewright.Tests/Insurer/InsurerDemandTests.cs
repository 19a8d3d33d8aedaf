using System.Net;
using System.Text.RegularExpressions;
using Ratewright.Reporting;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.SyntheticInsurer;

namespace Ratewright.Tests;

/// <summary>
/// The synthetic insurer's rows in force, with their covers and limits, after lapses. Every figure is worked out again
/// from its spells.
/// </summary>
public sealed class InsurerDemandTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string Limits = "rows: in_force, max_increase: 0.12, max_decrease: 0.05, restore: none";

    private const string Demand =
        "demand:\n  {file: offers.csv, lapsed: lapsed, offered: offered, previous: previous, randomised: tested, "
        + "factors: [{column: zone, base: A}, {column: channel, base: agent}], folds: 0";

    // Only liability has a table of the channel.
    private const string CurrentBook =
        "peril,factor,level,relativity\ndamage,(base),,500\nliability,(base),,700\n,zone,A,1\n,zone,B,1.3\n"
        + "liability,channel,agent,1\nliability,channel,web,0.9\n";

    private static readonly SyntheticInsurer Insurer = new();
    private static readonly (Spell[] Spells, Loss[] Losses) Book = Insurer.Simulate();
    private static readonly Spell[] InForce = [.. Book.Spells.Where(spell => spell.Last >= Insurer.Valuation)];

    private static readonly ExportForm ByTerm = new(
        RowsBy.UnderwritingYear,
        TimeAs.Dates,
        HasPeriod: true,
        ClaimsAs.Claims
    );
    private static readonly ExportForm ByMonth = new(RowsBy.Month, TimeAs.Dates, HasPeriod: true, ClaimsAs.Claims);

    private static readonly string Changes = string.Join(
        ", ",
        RateChanges.Select(own => $"{{date: {own.Day:O}, change: {own.Change}}}")
    );

    private static readonly string Projection = $"projection: {{rate_changes: [{Changes}]}}";

    [Theory]
    [InlineData("")]
    [InlineData(
        "rate_book: {selections: [{factor: zone, level: B, relativity: 1.4}, {factor: zone, level: A, relativity: 1}]}"
    )]
    public async Task The_review_after_lapses_is_that_of_the_rows_in_force(string rateBook)
    {
        foreach (var form in new[] { ByTerm, ByMonth })
        {
            var result = await Run(form, $"{rateBook}\n{Demand}}}");
            var (model, review) = (result.Demand.Model, result.Demand.Review);
            double[] slopes = [model.PriceEffect.Slope, model.PriceEffect.Lower, model.PriceEffect.Upper];
            var asked = NewPremiums(result);

            foreach (var (actual, priceOf) in new[] { (review.Current, OnLevel), (review.Proposed, Limited(asked)) })
            {
                var all = Array.ConvertAll(slopes, slope => Expected(model, slope, priceOf));
                double meanCost = InForce.Average(PureOf(result));
                double CostOf(int at) =>
                    InForce.Sum(spell => Stays(model, slopes[at], spell, priceOf(spell)) * PureOf(result)(spell));

                Close(
                    [all[0].Retention, all.Min(own => own.Retention), all[0].Premium, all.Max(own => own.Premium)],
                    [actual.Retention, actual.RetentionLower, actual.Premium, actual.PremiumUpper],
                    1e-7
                );
                Close(CostOf(0) / all[0].Premium, actual.LossRatio, 1e-7);
                Close(CostOf(0) / (all[0].Retention * InForce.Length) / meanCost, 1 + actual.MixChange, 1e-7);
            }

            var zoneB = review.Levels.Single(level => level.Level == "B");
            double StaysAtNew(Spell spell) => Stays(model, slopes[0], spell, Limited(asked)(spell));
            Close(
                InForce.Where(spell => spell.Zone == "B").Sum(StaysAtNew) / InForce.Sum(StaysAtNew),
                zoneB.ProposedShare,
                1e-7
            );
        }
    }

    [Fact]
    public async Task The_best_relativities_equal_brute_force_and_the_reports_selections_give_the_pasted_book()
    {
        const string Optimise = ", optimise: {by: [zone], range: [0.8, 1.2], step: 0.02, min_retention: 0.74}}";
        var result = await Run(ByTerm, $"rate_book: {{}}\n{Demand}{Optimise}");
        var (model, optimum) = (result.Demand.Model, result.Demand.Optimum);
        var asked = NewPremiums(result);
        (double Retention, double Margin) Under(Func<Spell, double> newPremium)
        {
            var priceOf = Limited(newPremium);
            double Chance(Spell spell) => Stays(model, model.PriceEffect.Slope, spell, priceOf(spell));
            double MarginOf(Spell spell) => 0.9 * priceOf(spell) - 1.1 * PureOf(result)(spell) - 18;
            return (InForce.Average(Chance), InForce.Sum(spell => Chance(spell) * MarginOf(spell)));
        }

        // The fee of 18 / 0.9 is not multiplied.
        double[] grid = [.. Enumerable.Range(0, 21).Select(step => 0.8 + 0.02 * step)];
        var choices = grid.SelectMany(
            _ => grid,
            (a, b) => Under(spell => (asked(spell) - 20) * (spell.Zone == "A" ? a : b) + 20)
        );
        const double Floor = 0.74;
        Close(choices.Where(own => own.Retention >= Floor).Max(own => own.Margin), optimum.Best.Margin, 1e-6);
        Assert.True(optimum.Frontier[0].Retention < Floor);
        Assert.True(optimum is { IsProven: true, IsOnPortfolio: true, Selections.Count: > 0 });

        string report = Report.Render(result, new RunRecord(new Study { Spec = new(), CreateTime = new() }, [], null));
        string pasted = WebUtility.HtmlDecode(
            Regex.Match(report, "<pre>(rate_book:.*?)</pre>", RegexOptions.Singleline).Groups[1].Value
        );
        var again = Under(NewPremiums(await Run(ByTerm, pasted)));
        Close([optimum.Pasted.Retention, optimum.Pasted.Margin], [again.Retention, again.Margin], 1e-6);
        Assert.True(optimum.Pasted.Retention >= Floor);
        Close(optimum.Best.Margin, optimum.Pasted.Margin, 0.01);
    }

    [Fact]
    public async Task A_cover_without_the_table_is_given_one_and_the_pasted_book_keeps_the_volume_under_a_ceiling()
    {
        const string Book = "rate_book: {current: {file: book.csv}, round: {relativities: 0.01}}";
        const string Ceiling = "rows: in_force, max_increase: 0.12, new_business_ceiling: true, restore: everyone";
        double volume = (await Run(ByTerm, $"{Book}\n{Demand}}}", Ceiling)).Demand.Review.Proposed.Premium;
        string optimise = $", optimise: {{by: [channel, zone], min_volume: {volume:R}}}}}";
        var optimum = (await Run(ByTerm, $"{Book}\n{Demand}{optimise}", Ceiling)).Demand.Optimum;

        var added = Assert.Single(optimum.Selections, selection => selection.Table.Count > 0);
        Assert.Equal(("damage", "channel"), (added.Peril, added.Factor));
        Close(volume, optimum.Before.Premium);
        Assert.True(optimum.Pasted.Premium >= volume * (1 - 1e-12));
        Assert.True(optimum.Pasted.Margin > optimum.Before.Margin);
    }

    [Fact]
    public async Task A_factor_that_the_policies_lack_is_named_with_its_remedy()
    {
        string demand = Demand.Replace("factors: [", "factors: [{column: previous, transform: log}, ");
        var refusal = await Assert.ThrowsAsync<Numerics.InputException>(() => Run(ByTerm, demand + "}"));

        Assert.Matches("no column 'previous'.*demand.review", refusal.Message);
        Assert.Null((await Run(ByTerm, demand + ", review: false}")).Demand.Review);
    }

    private static double Charged(Spell spell) => spell.YearlyPremium.Sum();

    private static double OnLevel(Spell spell) =>
        Charged(spell) * RateIndex(Insurer.Valuation) / RateIndex(spell.TermStart);

    private static Func<Spell, double> Limited(Func<Spell, double> asked) =>
        spell => Math.Clamp(asked(spell), 0.95 * OnLevel(spell), 1.12 * OnLevel(spell));

    private static Quotation QuoteOf(StudyResult result, Spell spell) =>
        result.Tariff.Quotes[(spell.Zone == "B" ? 2 : 0) + (spell.HoldsDamage ? 1 : 0)];

    private static Func<Spell, double> NewPremiums(StudyResult result) => spell => QuoteOf(result, spell).Premium;

    private static Func<Spell, double> PureOf(StudyResult result) => spell => QuoteOf(result, spell).PurePremium;

    private static double Stays(DemandModel model, double slope, Spell spell, double price)
    {
        double OddsRatio(int table, string level) =>
            model.Tables[table].Levels.Single(own => own.Level == level).OddsRatio;
        double pivot = 1 + model.PriceEffect.MeanChange;
        double atPivot =
            model.BaseOdds
            * OddsRatio(0, spell.Zone)
            * OddsRatio(1, spell.Channel)
            * Math.Pow(pivot, model.PriceEffect.Slope);
        return 1 / (1 + atPivot * Math.Pow(price / Charged(spell) / pivot, slope));
    }

    private static (double Retention, double Premium) Expected(
        DemandModel model,
        double slope,
        Func<Spell, double> priceOf
    ) =>
        (
            InForce.Average(spell => Stays(model, slope, spell, priceOf(spell))),
            InForce.Sum(spell => Stays(model, slope, spell, priceOf(spell)) * priceOf(spell))
        );

    /// <summary>A price test on each spell: the web channel lapses more, and zone B less.</summary>
    private static string Offers()
    {
        var random = new Random(31);
        string Line(Spell spell)
        {
            double ratio = 0.85 + 0.4 * random.NextDouble();
            double odds = 0.2 * (spell.Channel == "web" ? 2 : 1) * (spell.Zone == "B" ? 0.7 : 1) * Math.Pow(ratio, 5);
            string lapsed = random.NextDouble() < odds / (1 + odds) ? "yes" : "no";
            return $"{spell.Zone},{spell.Channel},{Charged(spell)},{ratio * Charged(spell)},1,{lapsed}";
        }

        return string.Join('\n', Book.Spells.Select(Line).Prepend("zone,channel,previous,offered,tested,lapsed"));
    }

    private async Task<StudyResult> Run(ExportForm form, string sections, string limits = Limits)
    {
        string channel = sections.Contains("book.csv") ? ", {column: channel, level: web}" : "";
        var quotes =
            from zone in "AB"
            from covers in new[] { "liability", "damage, liability" }
            select $"{{covers: [{covers}], values: [{{column: zone, level: {zone}}}{channel}]}}";
        string tariff =
            "tariff: {folds: 0, loadings: {expenses: 0.1, fixed_expense: 18, commission: 0.1}, "
            + $"review: {{{limits}}}, quotes: [{string.Join(", ", quotes)}]}}";
        var export = new InsurerExport(Insurer, Book.Spells, Book.Losses, form);
        using var folder = new Scratch();
        export.Write(folder);
        folder.Write("offers.csv", Offers());
        folder.Write("book.csv", CurrentBook);
        return await bench.Run($"{export.Portfolio()}\nfactors: [zone]\n{Projection}\n{tariff}\n{sections}", folder);
    }
}
