using Ratewright.Tariff.V1;
using static Ratewright.Tests.StudyBench;

namespace Ratewright.Tests;

/// <summary>The warnings of the rate review and of monitoring.</summary>
public class ReviewWarningTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string WithPremiums = Policies + "    premium: premium\n";

    [Fact]
    public async Task Premiums_that_cannot_be_compared_are_doubted()
    {
        string book = Table("years,claims,cost,premium", 40, row => $"1,1,{900 + row},{(row == 0 ? 0 : 1e5)}");
        var result = await bench.Run(WithPremiums + "tariff: {folds: 0}", book);
        result.Warned("premiums_far_apart");
        result.Warned("review_without_expenses");
        Assert.Equal(1, result.Warned("rows_not_reviewed").Count);
    }

    [Fact]
    public async Task A_small_latest_period_is_doubted()
    {
        string book = Table("year,years,claims,cost,premium", 60, row =>
            $"{(row < 55 ? 2022 : 2023)},1,1,{900 + row},1000"
        );
        var result = await bench.Run(WithPremiums + "    period: year\ntariff: {folds: 0}", book);
        Assert.Contains("2023", result.Warned("small_latest_period").Message);
    }

    [Fact]
    public async Task Caps_say_when_they_open_a_gap_to_new_business_and_when_they_miss_the_total()
    {
        const string Study = WithPremiums + "tariff: {folds: 0, review: {max_increase: 0.3}}";
        static string Book(int others) =>
            Table("years,claims,cost,premium", 40, row => $"1,1,{980 + row},{(row % 2 == 0 ? 500 : others)}");
        Assert.Contains("more than new business", (await bench.Run(Study, Book(1_500))).Warned("renewal_gap").Message);
        (await bench.Run(Study, Book(500))).Warned("limits_miss_total");
    }

    [Fact]
    public async Task A_review_whose_folds_cannot_be_fitted_has_no_double_lift()
    {
        string book = Table("years,claims,cost,premium", 40, row => $"1,{(row == 0 ? "1,4000" : "0,0")},{100 + row}");
        var result = await bench.Run(WithPremiums + "tariff: {}", book);
        result.Warned("no_double_lift");
    }

    [Fact]
    public async Task Monitoring_says_what_has_moved_and_what_it_cannot_compare()
    {
        using var folder = new Scratch();
        folder.Write(
            "policies.csv",
            Table("zone,years,claims,cost", 400, row => $"z{row % 2},1,{(row % 3 == 0 ? $"1,{900 + row}" : "0,0")}")
        );
        var tariff = (await bench.Run(Policies + "factors: [zone]\ntariff: {}", folder)).Tariff.Loaded.Tariff;
        string monitored = $"monitoring: {{tariff_id: '{tariff.Id}'}}";

        string later = Table("zone,years,claims,cost", 400, row =>
            $"{(row < 3 ? "new" : row < 20 ? "z0" : "z1")},1,1,{900 + row}"
        );
        var result = await bench.Run(Policies + monitored, later);
        Assert.Equal(["zone"], result.Warned("mix_shifted").Examples);
        Assert.Equal(3, result.Warned("unpriced_rows").Count);
        result.Warned("claims_differ_from_expected");
        result.Warned("cost_differs_from_expected");

        const string CountsAlone =
            "portfolio: {policies: {file: policies.csv, perils: [{name: glass, claim_count: claims}]}}\n";
        var counted = await bench.Run(CountsAlone + monitored, later);
        counted.Warned("perils_differ");
        counted.Warned("nil_claims_unknown");

        var request = new MonitorTariffRequest
        {
            PortfolioId = (await bench.Clients.Upload(later)).Id,
            Tariff = new(tariff) { Id = "", Currency = "EUR" },
        };
        (await bench.Clients.Tariffs().MonitorTariffAsync(request)).Warnings.Warned("no_earlier_mix");
    }
}
