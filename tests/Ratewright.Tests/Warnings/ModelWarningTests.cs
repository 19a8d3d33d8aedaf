using static Ratewright.Tests.StudyBench;

namespace Ratewright.Tests;

/// <summary>The warnings of fitting and loading a tariff.</summary>
public class ModelWarningTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private static readonly string Book = Books.Synthetic(800);

    [Fact]
    public async Task A_tariff_says_what_it_made_of_its_coefficient_and_its_minimum()
    {
        var result = await bench.Run(Policies + "tariff: {coefficient: crm, loadings: {minimum_premium: 5000}}", Book);
        Assert.Contains("from 50 to 105", result.Warned("coefficient_as_index").Message);
        Assert.StartsWith("100%", result.Warned("mostly_minimum_premium").Message);
    }

    [Fact]
    public async Task A_small_book_says_what_its_claims_cannot_settle()
    {
        var result = await bench.Run(
            Policies + "factors: [{column: zone, base: A}]\ntariff: {}",
            "zone,years,claims,cost|A,1,0,0|B,1,1,500|B,1,1,0|C,1,1,700"
        );
        Assert.Contains("'A'", result.Warned("base_without_claims").Message);
        Assert.Contains("severity", result.Warned("saturated").Message);
        Assert.Equal(1, result.Warned("frequency_of_paid_claims").Count);
    }

    [Fact]
    public async Task A_peril_without_amounts_leaves_frequency_alone()
    {
        const string Study = """
            portfolio:
              policies:
                file: policies.csv
                perils: [{name: damage, claim_count: claims, claim_amount: cost}, {name: glass, claim_count: glass}]
            tariff: {}
            """;
        var result = await bench.Run(Study, "claims,cost,glass|1,500,0|0,0,1|2,900,1");
        result.Warned("amounts_incomplete");
        Assert.Null(result.Tariff.Loaded);
    }

    [Fact]
    public async Task A_slope_on_large_numbers_says_that_its_base_rate_means_nothing()
    {
        string book = Table("x,years,claims,cost", 40, row => $"{100_000 + row % 2},1,{1 + row % 2},{500 + row}");
        (await bench.Run(Policies + "factors: [{column: x, transform: linear}]\ntariff: {}", book)).Warned(
            "number_far_from_zero"
        );
    }

    [Fact]
    public async Task A_place_without_coordinates_is_named()
    {
        string Row(int row) =>
            $"p{row % 12},{(row % 12 == 0 ? "," : $"{45 + row % 4},{row % 3}")},"
            + $"1,{row % 5 / 3},{row % 5 / 3 * (row + 9)}";
        var result = await bench.Run(
            Policies + "factors: [{column: place, location: {latitude: lat, longitude: lon}}]\ntariff: {}",
            Table("place,lat,lon,years,claims,cost", 360, Row)
        );
        Assert.Equal(["p0"], result.Warned("place_without_coordinates").Examples);
    }

    [Fact]
    public async Task A_model_that_needs_its_latest_period_is_not_tested_on_it()
    {
        var result = await bench.Run(
            Policies + "    period: year\ntariff: {models: [{name: glm, hold_out_latest_period: true}]}",
            "year,years,claims,cost|2022,1,0,0|2022,1,0,0|2023,1,1,500|2023,1,1,800"
        );
        result.Warned("hold_out_failed");
    }

    [Fact]
    public async Task The_survey_model_says_what_it_cannot_do_and_how_far_it_is_off()
    {
        const string Study = """
            factors: [{column: use, fixed: [{level: U1, relativity: 1.2}]}]
            tariff:
              models: [{name: survey, method: survey_1971, subpopulations: [{factor: use}]}]
              loadings: {balance: false}
            """;
        var result = await bench.Run(Policies + Study, Book + "1,1,900,Z0,U9,40,100,2021");
        result.Warned("fixed_not_applied");
        Assert.Contains("use = U9", result.Warned("subpopulation_too_small").Message);
        result.Warned("not_balanced");

        var flat = await bench.Run(
            Policies + "tariff: {models: [{name: survey, method: survey_1971}]}",
            Book + "1,1,1e6,Z0,U0,40,100,2021"
        );
        flat.Warned("variance_constant");
        Assert.Contains("of the observed cost", flat.Warned("off_balance").Message);
    }

    [Fact]
    public async Task A_likelihood_that_underflows_leaves_the_coefficients_standing()
    {
        var result = await bench.Run(
            Policies + "tariff: {models: [{name: flat, method: tweedie, power: 1.01}]}",
            "years,claims,cost|1,1,1e-320|1,0,0|1,1,5e12|1,2,9e12"
        );
        result.Warned("likelihood_unavailable");
    }
}
