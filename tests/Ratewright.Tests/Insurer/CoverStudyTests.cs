using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>
/// Covers in a study. Of 40 policies, 10 hold glass, which costs them 30 a year. Injury costs everyone 100 a year.
/// </summary>
public sealed class CoverStudyTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string ByPremium = "covers: [{peril: glass, premium: glass}, {peril: injury, premium: injury}]";
    private const string Quotes = "quotes: [{covers: [glass]}, {covers: [injury]}]";
    private const string Claims = "id,peril,cost|0,glass,100|1,glass,200|2,injury,1000|20,injury,3000";

    private static readonly string Policies = string.Join(
        '|',
        Enumerable
            .Range(0, 40)
            .Select(id => $"{id},2024,{(id < 10 ? "full,60" : "basic,")},125,999")
            .Prepend("id,year,kind,glass,injury,total")
    );

    [Theory]
    [InlineData("{}")]
    [InlineData("{method: tweedie}")]
    [InlineData("{method: survey_1971}")]
    [InlineData("{automatic: {}}")]
    public async Task A_claim_without_its_cover_is_charged_to_the_holders_by_every_method(string model)
    {
        var result = await Study(
            $"tariff: {{folds: 0, models: [{model}], {Quotes}}}",
            claims: Claims + "|30,glass,100"
        );

        Close([40, 100], PurePremiums(result), 1e-7);
        Assert.Contains("25%", result.Warned("claims_without_cover").Message);
    }

    [Fact]
    public async Task Each_cover_is_reviewed_on_its_own_premium_even_beside_the_policys()
    {
        var result = await Study("tariff: {folds: 0, loadings: {fixed_expense: 13}}", $"premium: total, {ByPremium}");

        var review = result.Tariff.Review;
        Close((10 * 143 + 30 * 113) / 5600.0 - 1, review.Change);
        Close([33 / 60.0 - 1, (10 * 110 + 30 * 113) / 5000.0 - 1], review.Covers.Select(cover => cover.Change));
        Close([0.5, 0.8], review.Covers.Select(cover => cover.LossRatio));
        Assert.Equal([10, 40], review.Covers.Select(cover => cover.Exposure));
        Assert.All(review.Covers, cover => Assert.Equal(1, cover.Movement.Winners));
    }

    [Fact]
    public async Task Rows_without_any_cover_pay_nothing_and_spoil_no_fit()
    {
        var result = await Study(
            "tariff: {folds: 2, loadings: {fixed_expense: 10}, quotes: [{covers: [glass]}]}\nexperience: {}",
            "covers: [{peril: glass, premium: glass}]",
            string.Join(
                '|',
                Enumerable.Range(0, 10).Select(id => $"{id},glass,{25 + id % 2 * 10}").Prepend("id,peril,cost")
            )
        );

        Close([30], PurePremiums(result), 1e-7);
        Assert.Equal(10, result.Tariff.Review.Rows);
        Close(40 / 60.0 - 1, result.Tariff.Review.Change, 1e-7);
    }

    [Fact]
    public async Task A_cover_held_by_a_level_needs_every_premium_for_a_review()
    {
        var result = await Study(
            $"tariff: {{{Quotes}}}",
            "covers: [{peril: glass, where: [{column: kind, levels: [full]}], premium: glass}]"
        );

        Close([30, 100], PurePremiums(result), 1e-7);
        Assert.Null(result.Tariff.Review);
        result.Warned("premium_of_some_covers");
    }

    [Fact]
    public async Task Each_peril_takes_its_own_development_trend_cap_and_loadings()
    {
        var result = await Study(
            $$$"""
            projection:
              to: 2026
              severity_trend: 0.02
              development: [{period: 2024, factor: 1.1}]
              perils: [{peril: injury, severity_trend: 0.1, frequency_trend: -0.1, development: [{period: 2024,
                  factor: 1.5, count_factor: 1.2}]}]
            large_losses: {cap: 4000, perils: [{peril: glass, cap: 150}]}
            tariff: {folds: 0, loadings: {expenses: 0.1, perils: [{peril: glass, expenses: 0.5, tax: 0.2}]},
                {{{Quotes}}}}
            """
        );

        double glass = 1.1 * 1.02 * 1.02;
        double injury = 1.5 * 1.21;
        Close([30 * glass, 100 * injury * 1.2 * 0.81], PurePremiums(result), 1e-7);
        Close(
            [30 * glass * 1.5 * 1.2, 100 * injury * 1.2 * 0.81 * 1.1],
            result.Tariff.Quotes.Select(quote => quote.Premium),
            1e-7
        );
        Close([200 * glass - 150, 3000 * injury - 4000], result.LargeLosses.Perils.Select(peril => peril.Excess));
    }

    [Fact]
    public async Task A_treatys_margin_falls_on_the_perils_that_it_protects()
    {
        var result = await Study(
            $$$"""
            reinsurance:
              perils: [injury]
              layers: [{attachment: 50, limit: 1950}]
              losses: {claims_per_year: 2, severity: {sample: [1000, 3000]}}
              loading: {proportional: 0.2}
            tariff: {folds: 0, {{{Quotes}}}}
            """
        );

        Close(2900, result.Reinsurance.Tower.Layers[0].Experience.BurningCost);
        Close([30, 100 + 0.2 * 2900 / 40], result.Tariff.Quotes.Select(quote => quote.Premium), 1e-6);
    }

    [Fact]
    public async Task Net_recoveries_lower_their_own_perils_prices_and_loss_ratio()
    {
        var result = await Study(
            $"tariff: {{folds: 0, {Quotes}}}",
            claims: Claims + "|5,injury,-1000",
            claimKeys: ", recoveries: net"
        );

        Close([30, 75], PurePremiums(result), 1e-7);
        Close([0.5, 0.6], result.Tariff.Review.Covers.Select(cover => cover.LossRatio));
        Close(
            -1000 / 5600.0,
            result.Tariff.Review.Causes.Single(cause => cause.Kind == ChangeCauseKind.Recoveries).Effect,
            1e-7
        );
        result.Warned("recoveries_netted");
    }

    [Fact]
    public async Task A_tariff_is_monitored_by_cover_on_its_holders()
    {
        var tariff = (await Study("tariff: {folds: 0}")).Tariff.Loaded.Tariff;

        var later = await Study($"monitoring: {{tariff_id: '{tariff.Id}'}}", claims: Claims + "|3,glass,300");

        Assert.Equal(
            [("glass", 10), ("injury", 40)],
            later.Monitoring.Covers.Select(cover => (cover.Level, cover.Exposure))
        );
        Close([2, 1], later.Monitoring.Covers.Select(cover => cover.CostRatio), 1e-7);
        Close(4600 / 4300.0, later.Monitoring.Overall.CostRatio, 1e-7);
    }

    [Theory]
    [InlineData("{}", 1_000, 0.5)]
    [InlineData("{frequency: negative_binomial}", 1_000, 0.5)]
    [InlineData("{method: tweedie}", 1_000, 0.5)]
    [InlineData("{}", 1_000_000, 0.5)]
    [InlineData("{}", 10, 0.5)]
    [InlineData("{}", 9, 4.5)]
    public async Task Without_covers_a_level_that_lacks_many_claims_is_credited_with_half_of_one(
        string model,
        int due,
        double credited
    )
    {
        var result = await bench.Run(
            $$"""
            portfolio: {policies: {file: policies.csv, rows: cells, exposure: years, claim_count: n,
                claim_amount: cost} }
            factors: [kind]
            tariff: {models: [{{model}}], quotes: [{values: [{column: kind, level: basic}]}]}
            """,
            $"kind,years,n,cost|full,{5 * due},{due - due / 2},{200 * (due - due / 2)}|"
                + $"full,{5 * due},{due / 2},{200 * (due / 2)}|basic,{10 * due},0,0"
        );

        // The tariff is balanced to the real claims, which takes the half back from all.
        double balance = credited == 0.5 ? due / (due + 0.5) : 1;
        Close(200 * credited * balance / (10 * due), result.Tariff.Quotes[0].PurePremium, 1e-6);
        if (credited == 0.5)
            Assert.Contains("policies.covers", result.Warned("level_may_lack_cover").Message);
    }

    private static IEnumerable<double> PurePremiums(StudyResult result) =>
        result.Tariff.Quotes.Select(quote => quote.PurePremium);

    private Task<StudyResult> Study(
        string sections,
        string covers = ByPremium,
        string claims = Claims,
        string claimKeys = ""
    ) =>
        bench.Run(
            $$"""
            portfolio:
              policies: {file: policies.csv, id: id, period: year, {{covers}}}
              claims: {file: claims.csv, policy_id: id, peril: peril, amount: cost{{claimKeys}}}
            {{sections}}
            """,
            Policies,
            claims
        );
}
