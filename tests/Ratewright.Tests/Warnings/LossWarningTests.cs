using Ratewright.Numerics;
using static Ratewright.Tests.StudyBench;

namespace Ratewright.Tests;

/// <summary>The warnings of tails, caps, layers and accumulations.</summary>
public class LossWarningTests(StudyBench bench) : IClassFixture<StudyBench>
{
    [Fact]
    public async Task A_tail_says_how_many_claims_it_rests_on()
    {
        (await bench.Run(Claims + "large_losses: {}", claims: Pareto(40, 0.2))).Warned("too_few_claims_for_tail");

        var chosen = await bench.Run(Claims + "large_losses: {}", claims: Pareto(200, 0.7));
        Assert.Contains("largest 50 claims", chosen.Warned("default_tail_threshold").Message);
        chosen.Warned("tail_infinite_variance");

        var bounded = await bench.Run(Claims + "large_losses: {tail: {threshold: 1000}}", claims: Pareto(30, -0.8));
        Assert.Equal(30, bounded.Warned("thin_tail_data").Count);
        bounded.Warned("tail_irregular");
    }

    [Fact]
    public async Task Totals_of_several_claims_are_not_taken_for_single_losses()
    {
        string book = Table("years,claims,cost", 40, row => $"1,{(row < 37 ? 1 : 2)},{100 + row * row}");
        var result = await bench.Run(Policies + "large_losses: {cap: 1500}\nclaim_sizes: {}", book);
        Assert.Equal(3, result.Warned("average_claims").Count);
        Assert.Equal(2, result.Warned("cap_on_averages").Count);
        Assert.Equal(3, result.Warned("totals_left_out_of_sizes").Count);
        Assert.Equal(37, result.ClaimSizes.Perils[0].Claims);
    }

    [Fact]
    public async Task A_class_that_is_new_after_the_ranking_period_is_named()
    {
        string book = Books.Synthetic(600) + "1,1,900,New,U0,40,100,2021\n1,0,0,New,U0,40,100,2021";
        var result = await bench.Run(
            Policies + "    period: year\nlarge_losses: {inliers: {classes: [zone], gap_period: 2020}}",
            book
        );
        Assert.Equal(["New"], result.Warned("class_without_reference").Examples);
    }

    [Fact]
    public async Task Layers_say_where_the_claims_do_not_support_them()
    {
        const string Tower =
            "reinsurance: {tail_threshold: 1000, layers: [{attachment: 500, limit: 3000}, {attachment: 2000}]}";
        var result = await bench.Run(Claims + Tower, claims: Pareto(200, 1.3));
        result.Warned("attachment_below_claims");
        result.Warned("layers_overlap");
        result.Warned("infinite_price");
        Assert.Null(result.Reinsurance.Tower.Layers[1].Model);
    }

    [Fact]
    public async Task A_price_that_moves_with_the_threshold_is_doubted()
    {
        // The claims form two groups far apart, and a lower threshold takes in both.
        string claims = Pareto(400, -0.9) + Pareto(400, 0.5, from: 40_000)["paid".Length..];
        var result = await bench.Run(
            Claims + "reinsurance: {tail_threshold: 40000, layers: [{attachment: 5e4, limit: 1e5}]}",
            claims: claims
        );
        result.Warned("threshold_sensitive");
    }

    [Fact]
    public async Task A_part_year_with_a_whole_years_exposure_is_doubted()
    {
        const string Study = """
                date: day
              valuation_date: 2023-06-30
            reinsurance:
              layers: [{attachment: 100, limit: 100}]
              exposure_scaling: {periods: [{period: 2022, exposure: 2}, {period: 2023, exposure: 2}]}
            """;
        var result = await bench.Run(Claims + Study, claims: "paid,day|150,2022-02-01|150,2023-03-01");
        Assert.Contains("of 2023", result.Warned("exposure_looks_unearned").Message);
    }

    [Fact]
    public async Task Layers_per_claim_and_per_accident_are_not_added_up()
    {
        const string Tower = """
                accident_id: accident
            reinsurance:
              layers: [{attachment: 2000, limit: 1000}, {attachment: 5000, limit: 5000, basis: accident}]
            """;
        string claims = Table("paid,accident", 200, row => $"{1e5 / (row + 10):F0},{row / 2 + 1}");
        (await bench.Run(Claims + Tower, claims: claims)).Warned("mixed_bases");
    }

    [Fact]
    public async Task The_retained_risk_says_when_it_is_simulated_and_when_it_cannot_be()
    {
        Task<Studies.V1.StudyResult> Run(double claims) =>
            bench.Run(
                $$$"""
                reinsurance:
                  losses: {claims_per_year: {{{claims}}}, severity: {lognormal: {mu: 7, sigma: 1.5}} }
                  layers: [{attachment: 1000, limit: 50000, aggregate_limit: {{{claims * 2_500}}}}]
                """
            );
        (await Run(3)).Warned("retained_simulated");
        (await Run(1e5)).Warned("retained_not_simulated");
    }

    [Fact]
    public async Task An_accumulation_doubts_a_retention_in_deaths_and_says_when_it_rounds()
    {
        var result = await bench.Run(
            """
            reinsurance:
              accumulations:
                - seats: 4
                  deaths: {geometric: {ratio: 0.5}}
                  insured: [{count: 3, probability: 1}]
                  retention: 2
                  limit: 150000
                  sums_insured: [{amount: 50000.01, probability: 0.5}, {amount: 73123.17, probability: 0.5}]
            """
        );
        result.Warned("retention_unit");
        result.Warned("sums_insured_rounded");
    }

    /// <summary>The quantiles of a generalised Pareto distribution of scale 1,000.</summary>
    private static string Pareto(int claims, double shape, double from = 1_000)
    {
        var law = new GeneralisedParetoSeverity(shape, 1_000, from);
        return Table("paid", claims, rank => $"{law.InverseSurvival((rank + 0.5) / claims):F2}");
    }
}
