using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The exposure and the years of tables that say little of time, or say it in their own way.</summary>
public class TimeObservedTests
{
    private const string Dated =
        "'policies': {'id': 'id', 'start_date': 'from', 'end_date': 'to', 'claim_count': 'n', 'premium': 'premium'}";
    private const string ByPeriod = "'policies': {'period': 'period', 'claim_count': 'n', 'premium': 'premium'}";
    private const string Undated =
        "'policies': {'id': 'id'}, 'claims': {'policy_id': 'id', 'date': 'day', 'amount': 'paid'}";

    [Theory]
    [InlineData("2023", "2024", "'valuation_date': '2024-03-31'", 1 + 91 / 366.0)]
    [InlineData("2023", "2024", "'observed_from': '2023-10-20'", 1.2)]
    [InlineData("2024-03", "2024-04", "'valuation_date': '2024-04-15'", 1.5 / 12)]
    [InlineData("2023", "2024", "'valuation_date': '2024-12-31', 'basis': 'EXPERIENCE_BASIS_UNDERWRITING'", 1.5)]
    [InlineData("2023-03", "2023-04", "'basis': 'EXPERIENCE_BASIS_UNDERWRITING'", 2)]
    public void A_row_that_is_a_whole_period_is_cut_to_the_time_observed(
        string first,
        string second,
        string window,
        double years
    )
    {
        var read = Extract.Read($"{ByPeriod}, {window}", $"period,n,premium|{first},1,100|{second},0,100");

        Close(years, read.Quality.Exposure);
        Assert.DoesNotContain("exposure_not_cut", read.Codes);
    }

    [Fact]
    public void Its_premium_is_cut_alike() =>
        Close(
            20,
            Extract.Read($"{ByPeriod}, 'valuation_date': '2023-03-14'", "period,n,premium|2023,1,100").Quality.Premium
        );

    [Fact]
    public void A_renewal_on_the_end_date_shows_that_cover_stops_as_it_begins()
    {
        var read = Extract.Read(
            Dated,
            "id,from,to,n,premium|1,2021-01-01,2022-01-01,1,100|1,2022-01-01,2023-01-01,0,110|"
                + "2,2021-01-01,2022-01-01,0,90"
        );

        Close(3, read.Quality.Exposure);
        Assert.Equal([1], read.Portfolio.Basis.RowsUnderReview(Bases.ReviewRule.InForce).Rows);
        Assert.True(read.Portfolio.Rules.Terms.Columns.EndDateExclusive);
        Assert.Equal([read.Warned("end_dates_exclusive").Code], read.Codes);
    }

    [Fact]
    public void Without_a_renewal_the_end_date_is_covered_and_doubted()
    {
        var read = Extract.Read(
            Dated,
            "id,from,to,n,premium|1,2021-01-01,2022-01-01,1,100|2,2022-01-01,2023-01-01,0,9"
        );

        Close(2 * 366 / 365.0, read.Quality.Exposure);
        Assert.Equal([1], read.Portfolio.Basis.RowsUnderReview(Bases.ReviewRule.InForce).Rows);
        read.Warned("end_dates_look_exclusive");
    }

    [Theory]
    [InlineData("2023-09-05", "2024-02-01", "", 1)]
    [InlineData("2023-09-05", "2024-09-03", "", 1)]
    [InlineData("2023-09-05", "2024-02-01", ", 'valuation_date': '2024-06-30'", 1)]
    [InlineData("2023-02-01", "2024-09-05", "", 2)]
    public void Undated_policies_whose_losses_fit_in_twelve_months_are_one_years(
        string first,
        string last,
        string window,
        double years
    )
    {
        var read = Extract.Read(Undated + window, "id|1|2", $"id,day,paid|1,{first},5|2,{last},7");

        Close(years, read.Quality.Periods.Sum(period => period.Length));
        read.Warned("years_taken_from_losses");
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 2)]
    public void So_are_those_whose_losses_rise_for_a_year_and_fall_for_another(bool areWrittenInOneYear, double years)
    {
        var random = new Random(1);
        int DayOfLoss() => areWrittenInOneYear ? random.Next(365) + random.Next(365) : random.Next(730);
        var losses = Enumerable
            .Range(0, 300)
            .Select(id => $"{id},{new DateOnly(2021, 1, 1).AddDays(DayOfLoss()):O},{id + 1}");

        var read = Extract.Read(
            Undated,
            $"id|{string.Join('|', Enumerable.Range(0, 1_000))}",
            string.Join('|', losses.Prepend("id,day,paid"))
        );

        Close(years, read.Quality.Periods.Sum(period => period.Length));
        Assert.DoesNotContain(read.Codes, code => code is "claims_start_late" or "claims_end_early");
    }

    [Theory]
    [InlineData("01", "01", 1)]
    [InlineData("05", "20", 1 / 12.0)]
    public void A_lone_month_of_underwriting_is_a_year_if_its_covers_start_together(
        string first,
        string second,
        double years
    )
    {
        static string Row(string day) => $"2022-01,2022-01-{day},{DateOnly.Parse($"2023-01-{day}").AddDays(-1):O},1";

        var read = Extract.Read(
            "'policies': {'period': 'month', 'start_date': 'from', 'end_date': 'to', 'claim_count': 'n'}",
            $"month,from,to,n|{Row(first)}|{Row(second)}"
        );

        Close([years, 2 / years], [read.Quality.Periods[0].Length, read.Quality.YearlyExposure]);
        read.Warned("lone_underwriting_period");
    }

    [Theory]
    [InlineData("2020/21,2021/22,2022/23,2023/24", "2021/22", "2022/23")]
    [InlineData("FY2020,FY2021,FY2022,FY2023", "FY2021", "2022")]
    [InlineData("1,2,3,4", "2", "3")]
    public void Periods_that_the_calendar_does_not_place_are_bounded_by_name(string periods, string from, string to)
    {
        var rows = periods.Split(',').Select((period, place) => $"{period},{place},100");

        var read = Extract.Read(
            $"{ByPeriod}, 'observed_from': '{from}', 'valuation_date': '{to}'",
            string.Join('|', rows.Prepend("period,n,premium"))
        );

        Close([2, 3], [read.Quality.Exposure, read.Quality.ClaimCount]);
    }

    [Fact]
    public void Such_periods_count_without_a_claim_too()
    {
        var read = Extract.Read(
            "'claims': {'period': 'year', 'amount': 'paid'}, 'observed_from': '2019/20', 'valuation_date': '2023/24'",
            policies: null,
            "year,paid|2020/21,5|2021/22,7"
        );

        Assert.Equal(5, read.Quality.Years);
    }

    [Fact]
    public void A_date_cuts_no_fiscal_year_and_means_nothing_to_a_numbered_one()
    {
        const string Valued = $"{ByPeriod}, 'valuation_date': '2023-06-30'";

        var read = Extract.Read(Valued, "period,n,premium|2021/22,1,1|2022/23,1,1|2025/26,0,1");

        Close(2, read.Quality.Exposure);
        read.Warned("fiscal_periods_not_cut");
        Refused("the number of a period", () => Extract.Read(Valued, "period,n,premium|1,1,1|2,1,1"));
    }

    [Theory]
    [InlineData("A,10,1|A,20,3|A,30,4|B,15,2|B,25,2|B,40,4|C,7,0|C,8,1|C,15,1", 85)]
    [InlineData("A,10,1|A,20,3|,30,4|B,15,2|,15,2|C,7,0|C,8,1|,15,1|,60,7", 60)]
    [InlineData("A,10,1|A total,10,1|B,15,2|B,25,2|B total,40,4|C,7,0|C,8,1|C total,15,1", 65)]
    [InlineData("A,10,1|A,20,3|A,30,4|B,15,2|B,25,2|B,41,4", 141)]
    public void Small_groups_that_all_end_with_their_sums_are_counted_once(string rows, double years)
    {
        var read = Extract.Read(
            "'policies': {'exposure': 'years', 'claim_count': 'n'}",
            $"zone,years,n|{rows}",
            columns: "'level_columns': ['zone']"
        );

        Close(years, read.Quality.Exposure);
    }
}
