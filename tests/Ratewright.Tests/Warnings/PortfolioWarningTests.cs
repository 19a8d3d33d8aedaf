using static Ratewright.Tests.StudyBench;

namespace Ratewright.Tests;

/// <summary>The warnings of policies, claims and dates, each from the smallest input that deserves it.</summary>
public class PortfolioWarningTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string Joined = """
        portfolio:
          policies: {file: policies.csv, id: id}
          claims: {file: claims.csv, policy_id: id, amount: paid}
        """;

    private const string Dated = """
        portfolio:
          policies: {file: policies.csv, id: id, start_date: start, end_date: end}
          claims: {file: claims.csv, policy_id: id, amount: paid, date: day}
        """;

    [Fact]
    public async Task Counts_and_costs_that_do_not_go_together_are_counted()
    {
        var result = await bench.Run(Policies, "years,claims,cost|1,1,0|1,1,0|1,0,300|1,1,500|2,0,0");
        Assert.Equal(2, result.Warned("claims_without_cost").Count);
        Assert.Equal(1, result.Warned("cost_without_claim").Count);
        Assert.Equal(1, result.Warned("long_exposures").Count);

        (await bench.Run(Policies.Replace("    claim_count: claims\n", ""), "years,cost|1,0|1,300")).Warned(
            "counts_from_amounts"
        );
        (await bench.Run(Policies, "years,claims,cost|1,40,900|1,70,800")).Warned("frequency_unlikely");

        var lacking = await bench.Run(Policies + "  missing_numbers: leave_out", "years,claims,cost|1,1,500|,1,300");
        Assert.Equal(1, lacking.Warned("missing_numbers").Count);
    }

    [Fact]
    public async Task A_fixed_settlement_is_named()
    {
        var result = await bench.Run(Claims, claims: Table("paid", 100, row => row < 30 ? "1204" : $"{50 * row}"));
        Assert.Equal("1204 (30 claims)", result.Warned("heaped_amounts").Examples.Single());
    }

    [Fact]
    public async Task Cells_are_told_from_policies_and_their_heterogeneity_from_that_of_drivers()
    {
        var result = await bench.Run(Policies + "experience: {}", "years,claims,cost|100,5,900|200,45,8000|150,9,700");
        result.Warned("summed_cells_assumed");
        result.Warned("summed_cells");
    }

    [Fact]
    public async Task Ids_that_a_spreadsheet_has_changed_or_that_repeat_are_noticed()
    {
        Assert.Equal(
            ["7"],
            (await bench.Run(Joined, "id,x|007,a|008,b", "id,paid|7,500")).Warned("ids_without_zeros").Examples
        );
        Assert.Equal(1, (await bench.Run(Joined, "id,x|1,a|1,a|2,b", "id,paid|2,500")).Warned("duplicate_ids").Count);
        (await bench.Run(Joined, "id,x|1.23457E+15,a|1.23458E+15,b", "id,paid|1.23457E+15,5")).Warned("ids_rounded");

        string claims = Table("paid,accident", 300, row => $"{100 + row},{(row < 200 ? 0 : row)}");
        Assert.Equal(
            200,
            (await bench.Run(Claims + "    accident_id: accident", claims: claims)).Warned("accident_unlikely").Count
        );
    }

    [Fact]
    public async Task A_cancellation_is_netted_against_its_policy()
    {
        var result = await bench.Run(Policies + "    id: id", "id,years,claims,cost|1,1,1,500|1,-0.25,0,0|2,1,0,0");
        Assert.Equal(1, result.Warned("negative_exposures_netted").Count);
        Assert.Equal(1.75, result.DataQuality.Exposure);
    }

    [Fact]
    public async Task Dates_that_cannot_be_right_are_noticed()
    {
        const string Book = "id,start,end,born|1,2023-01-01,2023-06-30,1980-05-01|2,2023-01-01,2023-12-31,1900-01-01";
        var result = await bench.Run(
            Dated + "\nfactors: [{column: born, age: true, breaks: [50]}]",
            Book,
            "id,paid,day|1,500,2023-09-01"
        );
        Assert.Equal(1, result.Warned("claims_outside_cover").Count);
        Assert.Contains("1900-01-01", result.Warned("unlikely_ages").Examples.Single());
    }

    [Fact]
    public async Task A_valuation_date_says_what_it_cannot_cut()
    {
        const string Valued = "  valuation_date: 2023-06-30\n";
        var undatedClaims = await bench.Run(
            "portfolio:\n"
                + Valued
                + "  policies: {file: policies.csv, start_date: start, end_date: end, "
                + "claim_count: claims, premium: premium}",
            "start,end,claims,premium|2023-01-01,2023-12-31,1,400|2023-02-01,,0,300"
        );
        undatedClaims.Warned("claims_not_cut");
        Assert.Equal(1, undatedClaims.Warned("premium_of_open_cover").Count);

        var undatedCover = await bench.Run(
            Joined.Replace("amount: paid", "amount: paid, date: day") + "\n" + Valued,
            "id,x|1,a|2,b",
            "id,paid,day|1,500,2023-03-01|2,700,2023-09-01"
        );
        undatedCover.Warned("exposure_not_cut");
    }

    [Fact]
    public async Task Periods_say_how_they_were_read_and_where_claims_are_missing()
    {
        const string ByPeriod = Policies + "    period: period\n";
        (await bench.Run(ByPeriod, "period,years,claims,cost|202204,1,1,500|202304,1,1,600")).Warned(
            "periods_taken_as_years"
        );

        var fiscal = await bench.Run(
            ByPeriod + "factors: [{column: born, age: true, breaks: [50]}]",
            "period,years,claims,cost,born|2022/23,1,1,500,1980-05-01|2023/24,1,1,600,1960-05-01"
        );
        fiscal.Warned("ages_at_assumed_start");

        string book = Table("period,years,claims,cost", 300, row =>
            row % 3 == 1 ? "2022,1,0,0" : $"{2021 + row % 3},1,1,{row + 9}"
        );
        Assert.Equal(["2022"], (await bench.Run(ByPeriod, book)).Warned("period_without_claims").Examples);
    }
}
