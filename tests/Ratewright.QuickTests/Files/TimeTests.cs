using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class TimeTests
{
    private const string Covers =
        "'policies': {'id': 'id', 'start_date': 'from', 'end_date': 'to', 'claim_count': 'n'}";
    private const string Netted =
        "'policies': {'id': 'id', 'exposure': 'years', 'claim_count': 'n', 'premium': 'premium'}";
    private const string ByPeriodAndCover =
        "'policies': {'id': 'id', 'period': 'p', 'start_date': 'from', 'end_date': 'to', 'claim_count': 'n'}";
    private const string ByPeriod = "'policies': {'id': 'id', 'period': 'p', 'claim_count': 'n'}";

    [Fact]
    public void The_valuation_date_closes_covers_cuts_premiums_and_leaves_out_what_is_later()
    {
        var read = Extract.Read(
            "'valuation_date': '2023-03-14', 'policies': {'id': 'id', 'start_date': 'from', 'end_date': 'to', 'premium': 'premium'}, 'claims': {'policy_id': 'id', 'date': 'day', 'amount': 'paid'}",
            "id,from,to,premium|1,2023-01-01,2023-12-31,500|2,2023-01-01,,60|3,2023-01-01,9999-12-31,70|4,2023-01-01,2023-01-10,8|5,2023-03-15,2024-03-14,",
            "id,day,paid|1,2023-03-14,10|1,2023-03-15,20|5,2023-04-01,40"
        );
        Close([0.2, 0.2, 0.2, 10 / 365.0], read.Portfolio.Exposure);
        Close([100, 60, 70, 8], read.Portfolio.Basis.Recorded.Premium!);
        Assert.Equal((1, 10), (read.Quality.ClaimCount, read.Quality.ClaimCost));
        Assert.Contains("cost of 60", read.Warned("claims_after_valuation").Message);
        Close(0.2, read.Portfolio.Basis.Calendar.Years);
        Assert.True(read.Portfolio.Basis.Calendar[0].CutShort);
    }

    [Theory]
    [InlineData("2023-12-31", 1.0, 0.5)]
    [InlineData("2023-07-02", 0.875, 0.125)]
    public void A_year_of_underwriting_counts_for_the_share_of_it_that_is_earned(
        string day,
        double earlier,
        double latest
    )
    {
        // One annual policy starts each day. By time t in a year, t² / 2 of that year's are earned.
        var starts = Enumerable.Range(0, 730).Select(new DateOnly(2022, 1, 1).AddDays);
        var rows = starts.Select(start => $"{start.DayNumber},{start.Year},{start:O},{start.AddDays(364):O},0");
        var read = Extract.Read(
            $"'valuation_date': '{day}', {ByPeriodAndCover}",
            $"id,p,from,to,n|{string.Join('|', rows)}"
        );

        // Whole days put the sums within a few days of the integrals.
        Within([earlier, latest], read.Portfolio.Basis.Calendar.Periods.Select(period => period.Length), 3 / 365.0);
        Within([read.Quality.Exposure / 365], [read.Portfolio.Basis.Calendar.Years], 3 / 365.0);
    }

    [Fact]
    public void A_calendar_year_counts_for_the_time_that_has_passed_however_its_rows_are_split()
    {
        var read = Extract.Read(
            $"'valuation_date': '2023-03-14', {ByPeriodAndCover}",
            "id,p,from,to,n|1,2023,2023-01-01,2023-01-31,0|1,2023,2023-02-01,2023-12-31,1|2,2023,2023-01-01,2023-12-31,0"
        );
        Close(0.2, read.Portfolio.Basis.Calendar.Years);
    }

    [Theory]
    [InlineData("2023-06-30", "'period': 'p'", true)]
    [InlineData("2023-12-31", "'period': 'p'", false)]
    [InlineData("2023-06-30", "'date': 'day'", false)]
    public void Claims_that_cannot_be_cut_with_their_cover_are_warned_of(string day, string timeOfClaim, bool isWarned)
    {
        var read = Extract.Read(
            $"'valuation_date': '{day}', 'policies': {{'id': 'id', 'period': 'p', 'start_date': 'from', 'end_date': 'to'}}, "
                + $"'claims': {{'policy_id': 'id', {timeOfClaim}, 'amount': 'paid'}}",
            "id,p,from,to|1,2023,2023-01-01,2023-12-31",
            "id,p,day,paid|1,2023,2023-02-01,10|1,2023,2023-11-01,20"
        );
        Assert.Equal(isWarned, read.Codes.Contains("claims_not_cut"));
    }

    [Theory]
    [InlineData(30, true)]
    [InlineData(5, false)]
    public void A_period_without_any_of_the_many_claims_due_is_warned_of(int claimsAYear, bool isWarned)
    {
        var rows = Enumerable.Range(0, 100).Select(id => $"{id},2022,0|{id},2023,{(id < claimsAYear ? 1 : 0)}");
        var read = Extract.Read(ByPeriod, $"id,p,n|{string.Join('|', rows)}");
        Assert.Equal(isWarned, read.Codes.Contains("period_without_claims"));
    }

    [Theory]
    [InlineData("2023/24", true)]
    [InlineData("2023", false)]
    public void An_age_at_the_start_of_a_split_year_is_warned_of(string period, bool isWarned)
    {
        var read = Extract.Read(ByPeriod, $"id,p,born,n|1,{period},2001-02-01,1", columns: "'age_columns': ['born']");
        Assert.Equal(isWarned, read.Codes.Contains("ages_at_assumed_start"));
    }

    [Theory]
    [InlineData("{'column': 'p', 'except': ['2022']}", 2)]
    [InlineData("{'column': 'kind', 'levels': ['theft']}", 3)]
    public void A_year_is_claim_free_unless_it_is_left_out_by_its_name(string condition, double years) =>
        Close(
            years,
            Extract
                .Read(
                    $"'claims': {{'period': 'p', 'amount': 'paid', 'where': [{condition}]}}",
                    policies: null,
                    "p,kind,paid|2021,theft,10|2022,fire,20|2023,theft,30"
                )
                .Portfolio.Basis.Calendar.Years
        );

    [Theory]
    [InlineData("202212", "202312", 2, 2023)]
    [InlineData("20221", "20231", 2, 2023)]
    [InlineData("202223", "202324", 2, 2023)]
    [InlineData("202211", "202212", 2 / 12.0, 202212)]
    public void Numbers_that_all_end_alike_are_years_and_settings_name_them_as_written(
        string first,
        string last,
        double years,
        int number
    )
    {
        var read = Extract.Read(
            "'policies': {'id': 'id', 'period': 'p'}, 'claims': {'policy_id': 'id', 'period': 'p', 'amount': 'paid'}",
            $"id,p|1,{first}|1,{last}",
            $"id,p,paid|1,{last},10"
        );
        Close(years, read.Portfolio.Basis.Calendar.Years);
        Assert.Equal([0, 1], read.Portfolio.Claims());
        Assert.Equal(number, read.Portfolio.Basis.Calendar.NumberOf(int.Parse(last)));
    }

    [Fact]
    public void An_open_end_asks_for_the_valuation_date_and_that_needs_something_dated()
    {
        Refused("valuation_date", () => Extract.Read(Covers, "id,from,to,n|1,2023-01-01,,0"));
        Refused("valuation_date", () => Extract.Read(Covers, "id,from,to,n|1,2023-01-01,2099-12-31,0"));
        Extract
            .Read(
                $"{Covers}, 'missing_numbers': 'MISSING_NUMBERS_LEAVE_OUT'",
                "id,from,to,n|1,2023-01-01,,0|2,2023-01-01,2023-05-05,1"
            )
            .Warned("open_ends");
        Refused("nothing to cut off", () =>
            Extract.Read("'valuation_date': '2023-03-14', 'policies': {'claim_count': 'n'}", "n|1")
        );
    }

    [Fact]
    public void An_exposure_beside_dates_is_cut_once_whether_it_was_written_or_earned() =>
        Close(
            [0.2, 0.2],
            Extract
                .Read(
                    "'valuation_date': '2023-03-14', 'policies': {'exposure': 'years', 'start_date': 'from', 'end_date': 'to', 'claim_count': 'n'}",
                    "years,from,to,n|1,2023-01-01,2023-12-31,0|0.2,2023-01-01,2023-12-31,1"
                )
                .Portfolio.Exposure
        );

    [Fact]
    public void An_end_on_the_day_before_the_start_is_no_exposure()
    {
        Assert.Equal(
            1,
            Extract
                .Read(Covers, "id,from,to,n|1,2023-01-01,2022-12-31,0|2,2023-01-01,2023-12-31,1")
                .Warned("zero_exposure")
                .Count
        );
        Refused("before the start", () => Extract.Read(Covers, "id,from,to,n|1,2023-01-01,2022-12-30,0"));
    }

    [Fact]
    public void A_cancellation_is_netted_against_the_row_that_it_is_most_like()
    {
        var read = Extract.Read(
            Netted,
            "id,years,n,premium,zone|1,1,1,400,A|1,0.25,0,150,B|1,-0.25,0,-100,A",
            columns: "'level_columns': ['zone']"
        );
        Assert.Equal([0.75, 0.25], read.Portfolio.Exposure);
        Assert.Equal([300, 150], read.Portfolio.Basis.Recorded.Premium!);
    }

    [Fact]
    public void A_row_that_is_reversed_and_issued_again_keeps_its_claims()
    {
        var read = Extract.Read(
            Netted,
            "id,years,n,premium,zone|1,1,2,400,A|1,-1,-1,-400,A|1,1,0,500,B",
            columns: "'level_columns': ['zone']"
        );
        Assert.Equal(["B"], read.Levels("zone"));
        Assert.Equal([1], read.Portfolio.Claims());
        Assert.Equal(500, read.Quality.Premium);
    }

    [Fact]
    public void A_cancellation_may_span_rows_but_not_exceed_them()
    {
        const string Rows = "id,years,n,premium|1,0.3,1,30|1,0.3,0,30|1,0.4,0,40|1,";
        Close([0.3, 0.2], Extract.Read(Netted, Rows + "-0.5,0,-50").Portfolio.Exposure);
        Refused("line 5, column 'years': '-1.5' is a negative exposure", () =>
            Extract.Read(Netted, Rows + "-1.5,0,-50")
        );
    }

    [Theory]
    [InlineData("2022/23;2023/24", 2022, 2023, 1)]
    [InlineData("2010-11;2011-12", 2010, 2011, 1)]
    [InlineData("FY2022;FY23", 2022, 2023, 1)]
    [InlineData("202223;202324", 2022, 2023, 1)]
    [InlineData("2022.0;2023.0", 2022, 2023, 1)]
    [InlineData("1;2", 1, 2, 1)]
    [InlineData("2022-01-01;2023-01-01", 2022, 2023, 1)]
    [InlineData("2023Q1;Q4 2023", 20231, 20234, 0.25)]
    [InlineData("2023-T1;1Q24", 20231, 20241, 0.25)]
    [InlineData("2023-03-31;2023-06-30", 20231, 20232, 0.25)]
    [InlineData("2023H1;2023-S2", 20231, 20232, 0.5)]
    [InlineData("202301;202312", 202301, 202312, 1 / 12.0)]
    [InlineData("2011-12;2012-01", 201112, 201201, 1 / 12.0)]
    [InlineData("01.2023;2023M2", 202301, 202302, 1 / 12.0)]
    [InlineData("Jan-23;févr. 2023", 202301, 202302, 1 / 12.0)]
    [InlineData("20230101;20230201", 202301, 202302, 1 / 12.0)]
    public void Periods_are_known_by_their_whole_column(string cells, int first, int second, double length)
    {
        var read = Extract.Read(ByPeriod, "id,p,n" + string.Concat(cells.Split(';').Select(cell => $"|A,{cell},0")));
        Assert.Equal([first, second], read.Portfolio.Periods!);
        Assert.Equal([length, length], read.Portfolio.Basis.Calendar.Periods.Select(period => period.Length));
        Assert.Equal([length, length], read.Portfolio.Exposure);
    }

    [Theory]
    [InlineData("202301;202302;202313", "'202313' is not a period like the column's months")]
    [InlineData("2023;spring", "'spring' is not a period")]
    [InlineData("2023.5", "is not a period")]
    public void A_cell_that_is_no_period_is_named(string cells, string words) =>
        Refused(words, () =>
            Extract.Read(ByPeriod, "id,p,n" + string.Concat(cells.Split(';').Select(cell => $"|A,{cell},0")))
        );

    [Fact]
    public void Months_make_years_in_runs_of_twelve_and_dated_claims_find_their_month()
    {
        static Extract Months(int count) =>
            Extract.Read(
                "'policies': {'id': 'id', 'period': 'p'}, 'claims': {'policy_id': 'id', 'date': 'day', 'amount': 'paid'}",
                "id,p"
                    + string.Concat(
                        Enumerable
                            .Range(0, count)
                            .Select(month => $"|A,{new DateOnly(2022, 7, 1).AddMonths(month):yyyyMM}")
                    ),
                "id,day,paid|A,2023-02-28,5"
            );

        var year = Months(12);
        Assert.Equal((1, false), (year.Quality.Years, year.Quality.IsPanel));
        Close(1, year.Portfolio.Basis.Calendar.Years);
        Close(1, year.Quality.Exposure);
        Assert.Equal([202302], year.Portfolio.Basis.Costs.Period);
        Assert.Equal((2, true), (Months(13).Quality.Years, Months(13).Quality.IsPanel));
    }

    [Fact]
    public void Claims_join_longer_periods_but_not_shorter_ones()
    {
        const string Spec =
            "'policies': {'id': 'id', 'period': 'p'}, 'claims': {'policy_id': 'id', 'period': 'p', 'amount': 'paid'}";
        Assert.Equal([0, 1], Extract.Read(Spec, "id,p|A,2023Q1|A,2023Q2", "id,p,paid|A,2023-04,5").Portfolio.Claims());
        Assert.Equal(
            [0, 1],
            Extract.Read(Spec, "id,p|A,2010-11|A,2011-12", "id,p,paid|A,2011-12,5").Portfolio.Claims()
        );
        Refused("holds years", () => Extract.Read(Spec, "id,p|A,2023Q1|A,2023Q2", "id,p,paid|A,2023,5"));
    }

    [Fact]
    public void The_calendar_of_claims_alone_has_its_empty_and_nil_periods() =>
        Assert.Equal(
            ["2020", "2021", "2022"],
            Extract
                .Read("'claims': {'period': 'p', 'amount': 'paid'}", null, "p,paid|2020,5|2022,0")
                .Portfolio.Basis.Calendar.Periods.Select(period => period.Label)
        );

    [Theory]
    [InlineData("1990-03-01", 33)]
    [InlineData("1990-03-02", 32)]
    [InlineData("1992-02-29", 31)]
    [InlineData("15/06/45", 77)]
    [InlineData("2023-03-20", 0)]
    [InlineData("1985", 38)]
    public void An_age_is_the_whole_years_at_the_start_of_cover(string born, double age) =>
        Assert.Equal(
            [age],
            Extract
                .Read(Covers, $"id,from,to,n,born|1,2023-03-01,2024-02-29,0,{born}", columns: "'age_columns': ['born']")
                .Numbers("born")
        );

    [Fact]
    public void An_age_needs_a_start_that_is_not_before_its_date()
    {
        const string Born = "'age_columns': ['born']";
        Assert.Equal(
            [32, 33],
            Extract.Read(ByPeriod, "id,p,n,born|1,2023,0,1990-03-01|1,2024,0,1990-03-01", columns: Born).Numbers("born")
        );
        Refused("gives no age", () => Extract.Read(ByPeriod, "id,p,n,born|1,2023,0,2030-03-01", columns: Born));
        Refused("policies.start_date", () =>
            Extract.Read("'policies': {'claim_count': 'n'}", "n,born|0,1990-03-01", columns: Born)
        );
    }

    [Fact]
    public void Missing_numbers_are_kept_only_in_the_columns_that_allow_for_them()
    {
        const string Rows = "id,p,n,power,born|1,2023,0,,1990-01-01|2,2023,1,90,|3,2023,0,NA,NULL";
        const string Columns = "'number_columns': ['power'], 'age_columns': ['born']";
        var read = Extract.Read(ByPeriod, Rows, columns: $"{Columns}, 'incomplete_columns': ['power', 'born']");
        Assert.Equal([double.NaN, 90, double.NaN], read.Numbers("power"));
        Assert.Equal([33, double.NaN], read.Portfolio.Column("born").Numbers!);
        Refused("missing: own_level", () => Extract.Read(ByPeriod, Rows, columns: Columns));
    }

    [Theory]
    [InlineData("'column': 'use', 'levels': ['private', 'TAXI']", "1 3")]
    [InlineData("'column': 'use', 'except': ['taxi']", "1 2 4")]
    [InlineData("'column': 'use', 'levels': ['(empty)']", "4")]
    [InlineData("'column': 'power', 'min': '50', 'max': '90.5'", "2 3")]
    [InlineData("'column': 'since', 'min': '2021-06-01'", "2 3")]
    [InlineData("'column': 'since', 'max': '2021'", "1 2")]
    [InlineData("'column': 'p', 'min': '2023'", "2 3 4")]
    [InlineData("'column': 'p', 'min': '2023-01', 'max': '2023Q1'", "2")]
    public void Where_keeps_rows_by_levels_or_by_a_range(string condition, string kept)
    {
        var read = Extract.Read(
            $"'policies': {{'id': 'id', 'period': 'p', 'claim_count': 'n', 'where': [{{{condition}}}]}}",
            "id,p,n,use,power,since|1,202212,1,Private,40,2020-01-01|2,202303,1,van,50,2021-06-01|3,202304,1,Taxi,90.5,2022-01-01|4,202401,1,,,",
            columns: "'level_columns': ['id']"
        );
        Assert.Equal(kept.Split(), read.Levels("id"));
        var others = Assert.Single(read.Quality.Policies.LeftOut);
        Assert.Equal(("filtered", 4 - kept.Split().Length), (others.Reason, others.Claims));
    }

    [Fact]
    public void Rows_that_where_leaves_out_need_no_valid_cells_and_take_their_claims_along()
    {
        var read = Extract.Read(
            "'policies': {'id': 'id', 'exposure': 'years', 'where': [{'column': 'kind', 'levels': ['car', 'cart']}]}, "
                + "'claims': {'policy_id': 'id', 'amount': 'paid', 'peril': 'peril', 'where': [{'column': 'state', 'except': ['void']}]}",
            "id,kind,years,power|1,car,1,70|2,boat,n/k,sail|3,boat,,",
            "id,peril,state,paid|1,crash,open,5|2,sinking,open,60|1,fraud,void,?",
            "'number_columns': ['power']"
        );
        Assert.Equal((1, 1, 5), (read.Quality.Exposure, read.Quality.ClaimCount, read.Quality.ClaimCost));
        Assert.Equal(["crash"], read.Quality.Perils);
        Assert.Equal(["'cart', nearest 'car'"], read.Warned("where_level_absent").Examples);
    }
}
