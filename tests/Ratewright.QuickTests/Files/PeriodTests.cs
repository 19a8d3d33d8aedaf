using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Years, quarters and months, however they are written.</summary>
public class PeriodTests
{
    private const string ByPeriod = "'policies': {'id': 'id', 'period': 'p', 'claim_count': 'n'}";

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

    [Theory]
    [InlineData("202212", "202312", 2, 2023)]
    [InlineData("20221", "20231", 2, 2023)]
    [InlineData("202223", "202324", 2, 2023)]
    [InlineData("202211", "202212", 2 / 12.0, 202212)]
    public void Periods_that_all_end_in_the_same_month_or_quarter_are_years_and_keep_their_written_names(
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
    public void Months_make_years_in_runs_of_twelve_and_dated_claims_find_their_month()
    {
        static Extract Months(int count)
        {
            var months = Enumerable.Range(0, count).Select(new DateOnly(2022, 7, 1).AddMonths);
            return Extract.Read(
                "'policies': {'id': 'id', 'period': 'p'}, "
                    + "'claims': {'policy_id': 'id', 'date': 'day', 'amount': 'paid'}",
                "id,p" + string.Concat(months.Select(month => $"|A,{month:yyyyMM}")),
                "id,day,paid|A,2023-02-28,5"
            );
        }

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
    [InlineData("{'column': 'p', 'except': ['2022']}", 2)]
    [InlineData("{'column': 'kind', 'levels': ['theft']}", 3)]
    public void A_year_whose_claims_are_filtered_out_still_counts_unless_the_filter_names_the_year(
        string condition,
        double years
    )
    {
        string spec = $"'claims': {{'period': 'p', 'amount': 'paid', 'where': [{condition}]}}";
        var read = Extract.Read(spec, policies: null, "p,kind,paid|2021,theft,10|2022,fire,20|2023,theft,30");
        Close(years, read.Portfolio.Basis.Calendar.Years);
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
}
