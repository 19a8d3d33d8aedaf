using static Ratewright.Tests.Expect;
using static Ratewright.Tests.SmallBook;

namespace Ratewright.Tests;

/// <summary>Periods that are written as numbers which are not their years.</summary>
public sealed class PeriodNumberTests(StudyBench bench) : IClassFixture<StudyBench>
{
    [Theory]
    [InlineData("2122|2324", "", 3)]
    [InlineData("1920|2021", "", 2)]
    [InlineData("9900|0102", "", 3)]
    [InlineData("2122|2223", ", observed_from: 2021, valuation_date: 2425", 5)]
    [InlineData("2211|2304", "", 0.5)]
    [InlineData("2301|2302", ", valuation_date: 2303", 0.25)]
    [InlineData("2001|2003", "", 3)]
    public async Task Periods_without_their_century_count_for_the_time_that_they_span(
        string periods,
        string bounds,
        double years
    )
    {
        var result = await bench.Run(
            $"portfolio: {{claims: {{file: claims.csv, period: year, amount: cost}}{bounds}}}\n{Layer}",
            policies: "",
            $"year,cost|{periods.Replace("|", ",1100|")},1100"
        );

        Close(2000 / years, BurningCost(result));
    }

    [Fact]
    public async Task Settings_name_split_years_as_the_table_does()
    {
        var result = await bench.Run(
            "portfolio: {policies: {file: policies.csv, id: id, period: year, where: [{column: year, min: 2021}]}, "
                + "claims: {file: claims.csv, policy_id: id, period: year, amount: cost}}\n"
                + "projection: {to: 2324, severity_trend: 0.1, development: [{period: 2021, factor: 1.5}]}\n"
                + "reinsurance: {layers: [{attachment: 100, limit: 1000}], "
                + "exposure_scaling: {periods: [{period: 2021, exposure: 1}, {period: 2122, exposure: 2}]}}",
            "id,year|1,1920|1,2021|1,2122",
            "id,year,cost|1,2021,200"
        );

        // Three years of trend, on one unit of exposure in three, for a book of two.
        Close((200 * 1.5 * 1.331 - 100) * 2 / 3, BurningCost(result));
    }

    [Theory]
    [InlineData(0, ", valuation_date: 2024-12-31", "claims_end_early")]
    [InlineData(2, "", "claims_end_early")]
    [InlineData(100, ", observed_from: 2019", "claims_start_late")]
    [InlineData(40, "", "latest_period_undeveloped")]
    public async Task Thin_years_at_either_end_of_a_claims_table_are_pointed_out(int in2024, string bounds, string code)
    {
        var claims = Enumerable.Range(0, 300 + in2024).Select(claim => $"|{2021 + claim / 100},1100");

        var result = await bench.Run(
            $"portfolio: {{claims: {{file: claims.csv, period: year, amount: cost}}{bounds}}}\n"
                + $"projection: {{}}\n{Layer}",
            policies: "",
            "year,cost" + string.Concat(claims)
        );

        result.Warned(code);
    }

    [Fact]
    public async Task A_long_run_of_periods_without_claims_is_pointed_out()
    {
        var claims = Enumerable.Range(0, 40).Select(claim => $"|{(claim < 20 ? 234 : 241)},1100");

        var result = await bench.Run(
            $"portfolio: {{claims: {{file: claims.csv, period: quarter, amount: cost}}}}\n{Layer}",
            policies: "",
            "quarter,cost" + string.Concat(claims)
        );

        result.Warned("period_without_claims");
    }
}
