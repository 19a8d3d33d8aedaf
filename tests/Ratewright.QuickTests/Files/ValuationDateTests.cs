using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Exposure, premiums and claims, cut off at the valuation date.</summary>
public class ValuationDateTests
{
    private const string Covers =
        "'policies': {'id': 'id', 'start_date': 'from', 'end_date': 'to', 'claim_count': 'n'}";
    private const string ByPeriodAndCover =
        "'policies': {'id': 'id', 'period': 'p', 'start_date': 'from', 'end_date': 'to', 'claim_count': 'n'}";

    [Fact]
    public void The_valuation_date_closes_covers_cuts_premiums_and_leaves_out_what_is_later()
    {
        var read = Extract.Read(
            "'valuation_date': '2023-03-14', 'policies': {'id': 'id', 'start_date': 'from', 'end_date': 'to', "
                + "'premium': 'premium'}, 'claims': {'policy_id': 'id', 'date': 'day', 'amount': 'paid'}",
            "id,from,to,premium|1,2023-01-01,2023-12-31,500|2,2023-01-01,,60|3,2023-01-01,9999-12-31,70"
                + "|4,2023-01-01,2023-01-10,8|5,2023-03-15,2024-03-14,",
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
            "id,p,from,to,n|1,2023,2023-01-01,2023-01-31,0|1,2023,2023-02-01,2023-12-31,1"
                + "|2,2023,2023-01-01,2023-12-31,0"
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
            $"'valuation_date': '{day}', 'policies': {{'id': 'id', 'period': 'p', 'start_date': 'from', "
                + $"'end_date': 'to'}}, "
                + $"'claims': {{'policy_id': 'id', {timeOfClaim}, 'amount': 'paid'}}",
            "id,p,from,to|1,2023,2023-01-01,2023-12-31",
            "id,p,day,paid|1,2023,2023-02-01,10|1,2023,2023-11-01,20"
        );
        Assert.Equal(isWarned, read.Codes.Contains("claims_not_cut"));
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
    public void An_exposure_beside_dates_is_cut_once_whether_it_was_written_or_earned()
    {
        var read = Extract.Read(
            "'valuation_date': '2023-03-14', "
                + "'policies': {'exposure': 'years', 'start_date': 'from', 'end_date': 'to', 'claim_count': 'n'}",
            "years,from,to,n|1,2023-01-01,2023-12-31,0|0.2,2023-01-01,2023-12-31,1"
        );
        Close([0.2, 0.2], read.Portfolio.Exposure);
    }

    [Fact]
    public void An_end_on_the_day_before_the_start_is_no_exposure()
    {
        var read = Extract.Read(Covers, "id,from,to,n|1,2023-01-01,2022-12-31,0|2,2023-01-01,2023-12-31,1");
        Assert.Equal(1, read.Warned("zero_exposure").Count);
        Refused("before the start", () => Extract.Read(Covers, "id,from,to,n|1,2023-01-01,2022-12-30,0"));
    }
}
