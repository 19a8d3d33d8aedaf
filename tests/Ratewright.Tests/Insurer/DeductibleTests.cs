using Ratewright.Numerics;
using Ratewright.Studies.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>
/// The synthetic insurer with deductibles on damage and limits on liability, which hide its true losses.
/// </summary>
public sealed class DeductibleTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const int Damage = 0;
    private const int Liability = 1;

    [Fact]
    public async Task Every_form_gives_the_true_losses_and_the_payments_of_the_year_being_priced()
    {
        var insurer = new SyntheticInsurer { Size = 4_000, FrequencyTrend = 0 };
        var (spells, losses) = insurer.Simulate();
        Loss[] seen = [.. losses.Where(loss => Paid(loss, loss.Amount) > 0)];
        const string Study = """
            projection: {to: 2026, severity_trend: 0.05}
            claim_sizes: {distribution: gamma, basic_limit: 5000, limits: [10000], deductibles: [500]}
            reinsurance: {perils: [liability], tail_threshold: 4000, layers: [{attachment: 4500, limit: 5000}]}
            tariff: {folds: 0, quotes: [{covers: [damage]}, {covers: [liability]}]}
            """;

        // Each loss is brought from its own day to the middle of 2026, and its policy's terms are then applied.
        double future = insurer.CostIndex(new DateOnly(2026, 7, 2));
        double PaidThen(Loss loss) => Paid(loss, loss.Amount * future / insurer.CostIndex(loss.Day));
        double Price(int peril) =>
            seen.Where(loss => loss.Peril == peril).Sum(PaidThen)
            / spells.Where(spell => peril == Liability || spell.HoldsDamage).Sum(spell => Earned(spell, insurer));
        double ceded = seen.Where(loss => loss.Peril == Liability)
            .Sum(loss => Math.Clamp(PaidThen(loss) - 4_500, 0, 5_000));
        GammaSeverity[] truth = [new(shape: 2, mean: 900 * future), new(shape: 2, mean: 2_000 * future)];

        ExportForm[] forms =
        [
            new(RowsBy.CalendarYear, TimeAs.Dates, HasPeriod: true, ClaimsAs.Claims),
            new(RowsBy.UnderwritingYear, TimeAs.Dates, HasPeriod: false, ClaimsAs.Payments),
            new(RowsBy.CalendarYear, TimeAs.Exposure, HasPeriod: true, ClaimsAs.Payments),
        ];
        foreach (var form in forms)
        {
            var result = await Run(insurer, spells, seen, form, Study);
            var layer = result.Reinsurance.Tower.Layers[0];
            Close([Price(Damage), Price(Liability)], result.Tariff.Quotes.Select(quote => quote.PurePremium), 0.005);
            Close(ceded, layer.Experience.ObservedLosses, 0.02);
            Close(layer.Experience.BurningCost, layer.Model.PurePremium, 0.05);
            foreach (var (sizes, law) in result.ClaimSizes.Perils.Zip(truth))
            {
                var (factor, credit) = (sizes.LimitFactors[0], sizes.DeductibleCredits[0]);
                Assert.InRange(law.Layer(0, 10_000) / law.Layer(0, 5_000), factor.Lower, factor.Upper);
                Assert.InRange(law.Layer(0, 500) / law.Layer(0, 5_000), credit.Lower, credit.Upper);
            }
        }
    }

    [Fact]
    public async Task A_triangle_of_the_amounts_paid_develops_them_to_its_own_ultimate()
    {
        var insurer = new SyntheticInsurer();
        var (spells, losses) = insurer.Simulate();
        Loss[] seen = [.. losses.Where(loss => Paid(loss, loss.Amount) > 0)];
        var form = new ExportForm(RowsBy.CalendarYear, TimeAs.Dates, HasPeriod: true, ClaimsAs.Payments);
        const string Study = "projection: {triangle: {from_claims: true}}";
        const string Ledger = "transaction_date: paid_on, ";

        var withTerms = (await Run(insurer, spells, seen, form, Study, Ledger)).Projection.Portfolio;
        var without = (await Run(insurer, spells, seen, form, Study, Ledger, namesTerms: false)).Projection.Portfolio;
        Assert.True(without.DevelopedCost > 1.1 * without.RecordedCost);
        Close(without.DevelopedCost, withTerms.DevelopedCost, 1e-8);
    }

    /// <summary>Half of the policies have the higher deductible, and a third the limit.</summary>
    private static (double Deductible, double Limit) TermsOf(Loss loss) =>
        loss.Peril == Damage
            ? (loss.Spell.Policy % 2 == 0 ? 150 : 500, double.PositiveInfinity)
            : (0, loss.Spell.Policy % 3 == 0 ? 5_000 : double.PositiveInfinity);

    private static double Paid(Loss loss, double amount) =>
        Math.Clamp(amount - TermsOf(loss).Deductible, 0, TermsOf(loss).Limit);

    private static double Earned(Spell spell, SyntheticInsurer insurer) =>
        (Math.Min(spell.Last.DayNumber, insurer.Valuation.DayNumber) - spell.First.DayNumber + 1) / 365.0;

    /// <param name="claimKeys">Further keys of the claims table, each with a comma after it.</param>
    private async Task<StudyResult> Run(
        SyntheticInsurer insurer,
        Spell[] spells,
        Loss[] seen,
        ExportForm form,
        string sections,
        string claimKeys = "",
        bool namesTerms = true
    )
    {
        static Loss AsPaid(Loss loss)
        {
            double share = Paid(loss, loss.Amount) / loss.Amount;
            return loss with { Payments = [.. loss.Payments.Select(payment => (payment.Day, share * payment.Amount))] };
        }

        var termsOf = seen.ToDictionary(loss => $"{loss.Number}", TermsOf);
        string WithTerms(string line)
        {
            var (deductible, limit) = termsOf[line.Split(',')[1]];
            return $"{line},{deductible},{(double.IsFinite(limit) ? limit : "")}";
        }

        var export = new InsurerExport(insurer, spells, [.. seen.Select(AsPaid)], form);
        string[] lines = export.Claims!.Split('\n');
        string claims = string.Join('\n', lines.Skip(1).Select(WithTerms).Prepend($"{lines[0]},deductible,limit"));
        string keys = claimKeys + (namesTerms ? "deductible: deductible, limit: limit, " : "");
        string portfolio = export.Portfolio().Replace("claims: {", "claims: {" + keys);
        return await bench.Run($"{portfolio}\n{sections}", export.Policies, claims);
    }
}
