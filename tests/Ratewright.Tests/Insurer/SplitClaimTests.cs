using MathNet.Numerics.Distributions;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>
/// A claim with parts under several perils is one event for the insurer, and one bill for its driver.
/// </summary>
public sealed class SplitClaimTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string Portfolio =
        "portfolio: {policies: {file: policies.csv, id: id}, "
        + "claims: {file: claims.csv, policy_id: id, id: claim, amount: cost, peril: peril}}\n";

    [Fact]
    public async Task The_safety_loading_takes_a_claims_parts_together()
    {
        var result = await bench.Run(
            Portfolio + "tariff: {folds: 0, loadings: {safety: {standard_deviations: 1}}}",
            "id|1|2|3|4",
            "id,claim,peril,cost|1,1,damage,100|1,1,injury,200|2,2,damage,400"
        );

        // The two claims of 300 and 400 give a standard deviation of 500.
        Close((700 + 500) / 4.0, result.Tariff.Loaded.MeanPremium);
    }

    [Fact]
    public async Task Hunger_weighs_the_whole_claim_against_the_bonus()
    {
        const string Hunger =
            "bonus_malus: {systems: [{levels: [0.7, 0.85, 1, 1.2], entry_class: 3, up: [1]}], shape: 2, "
            + "hunger: {interest: 0.05}}";
        var random = new Random(1);
        var claims =
            from claim in Enumerable.Range(0, 100)
            let cost = LogNormal.Sample(random, 6, 1)
            select claim % 2 == 0
                ? $"|{claim},{claim},damage,{cost:R}"
                : $"|{claim},{claim},damage,{0.4 * cost:R}|{claim},{claim},injury,{0.6 * cost:R}";
        string table = "id,claim,peril,cost" + string.Concat(claims);
        string policies = "id|" + string.Join('|', Enumerable.Range(0, 500));

        var split = (await bench.Run(Portfolio + Hunger, policies, table)).BonusMalus.Hunger[0].Summary;
        var whole = (await bench.Run(Portfolio.Replace(", peril: peril", "") + Hunger, policies, table))
            .BonusMalus
            .Hunger[0]
            .Summary;

        Close([0.2, whole.NetLoss], [split.Frequency, split.NetLoss]);
    }
}
