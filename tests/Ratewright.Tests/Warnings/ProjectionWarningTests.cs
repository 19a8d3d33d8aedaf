using static Ratewright.Tests.StudyBench;

namespace Ratewright.Tests;

/// <summary>The warnings of triangles, development and trends.</summary>
public class ProjectionWarningTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string ByYear = Policies + "    period: year\n";
    private const string Triangle = "triangle: {file: claims.csv, origin: origin, age: age, amount: paid";

    private const string ThreeYears = "year,years,claims,cost|2021,1,1,500|2022,1,1,600|2023,1,1,700";

    [Fact]
    public async Task A_triangle_in_the_other_form_is_noticed()
    {
        (await Develop(age => 100 + 10 * age, cumulative: false)).Warned("triangle_looks_cumulative");
        (await Develop(age => 100 - 10 * age, cumulative: true)).Warned("triangle_looks_incremental");
    }

    [Fact]
    public async Task A_small_triangle_with_holes_says_how_they_were_read()
    {
        const string Cells =
            "origin,age,paid|2021,0,100|2021,2,10|2022,0,110|2022,1,40|2022,2,0|2023,0,90|2023,1,0|2023,2,0";
        var result = await bench.Run($"projection: {{{Triangle}}}}}", claims: Cells);
        Assert.Equal(["2021 at age 1"], result.Warned("triangle_gaps").Examples);
        Assert.Equal(3, result.Warned("triangle_future_zeros").Count);
        result.Warned("no_reserve_error");
    }

    [Fact]
    public async Task A_triangle_that_is_not_the_portfolios_is_doubted()
    {
        var result = await bench.Run(
            ByYear + $"projection: {{{Triangle}}}}}",
            ThreeYears,
            "origin,age,paid|2022,0,100|2022,1,20|2023,0,90"
        );
        Assert.Equal(["2021"], result.Warned("period_not_in_triangle").Examples);
        result.Warned("triangle_differs_from_portfolio");
    }

    [Fact]
    public async Task Large_factors_and_a_year_in_the_past_are_doubted()
    {
        var result = await bench.Run(
            ByYear + "projection: {to: 2021, severity_trend: 0.03, development: [{period: 2023, factor: 4}]}",
            ThreeYears
        );
        Assert.Contains("4.00", result.Warned("large_development").Message);
        result.Warned("projected_backwards");
    }

    [Fact]
    public async Task A_factor_for_a_period_that_is_cut_short_is_doubted()
    {
        const string Study = """
            portfolio:
              valuation_date: 2023-06-30
              policies: {file: policies.csv, id: id, period: year, start_date: start, end_date: end}
              claims: {file: claims.csv, policy_id: id, amount: paid, date: day}
            projection: {development: [{period: 2023, factor: 1.4}]}
            """;
        var result = await bench.Run(
            Study,
            "id,year,start,end|1,2022,2022-01-01,2022-12-31|2,2023,2023-01-01,2023-12-31",
            "id,paid,day|1,500,2022-05-01|2,400,2023-03-01"
        );
        Assert.Contains("2023", result.Warned("development_of_cut_period").Message);
    }

    [Fact]
    public async Task A_cheap_latest_year_and_a_trend_that_the_claims_do_not_show_are_doubted()
    {
        static string Book(double latest) =>
            Table("year,years,claims,cost", 1_200, row =>
                $"{2020 + row % 4},1,1,{(row % 4 == 3 ? latest : 1) * (900 + row / 4)}"
            );
        (await bench.Run(ByYear + "tariff: {}", Book(0.5))).Warned("latest_period_undeveloped");
        (await bench.Run(ByYear + "projection: {to: 2025, severity_trend: 0.1}", Book(1))).Warned(
            "trend_differs_from_observed"
        );
    }

    private Task<Studies.V1.StudyResult> Develop(Func<int, double> amount, bool cumulative)
    {
        var cells =
            from origin in Enumerable.Range(0, 7)
            from age in Enumerable.Range(0, 7 - origin)
            select $"{2017 + origin},{age},{amount(age) + origin}";
        string table = string.Join('|', cells.Prepend("origin,age,paid"));
        return bench.Run($"projection: {{{Triangle}, cumulative: {cumulative}}}}}", claims: table);
    }
}
