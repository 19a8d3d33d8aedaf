using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Which rows and claims of an extract count, and how those that do not are accounted for.</summary>
public class ReadingTests
{
    private const string Joined = "{'policies': {'id': 'id'}, 'claims': {'policy_id': 'id', 'amount': 'amount'}}";
    private const string Counted = "{'policies': {'exposure': 'years', 'claim_count': 'claims'}}";

    [Fact]
    public void Ids_join_across_notations_and_stay_distinct_as_text()
    {
        var portfolio = Books.Read(
            Joined,
            Books.File("id,region\n1e+05,01\n007,2A\n7,NA\n12.0,1"),
            Books.File("id,amount\n100000,10\n7,20\n7,30\n12,5")
        );
        Assert.Equal([1, 0, 2, 1], portfolio.Claims());
        Assert.Equal(["1", "01", "2A", "NA"], portfolio.Column("region").Levels!);
    }

    [Fact]
    public void Rows_without_exposure_are_left_out_with_their_claims()
    {
        var calculation = new Calculation();
        var quality = Books.Read(Counted, Books.File("years,claims\n1,1\n0,0\n0,1"), null, calculation).Quality;
        Assert.Equal(1, quality.ClaimCount);
        Assert.Equal(1, quality.Exposure);
        Assert.Equal(3, quality.Policies.RowsRead);
        Assert.Equal(2, quality.Policies.LeftOut[0].Rows);
        Assert.Equal(["line 4, with 1 claims", "line 3"], calculation.Warned("zero_exposure").Examples);
    }

    [Fact]
    public void A_recovery_is_counted_and_left_out_of_severity()
    {
        var calculation = new Calculation();
        var portfolio = Books.Read(
            Joined,
            Books.File("id\nA\nB"),
            Books.File("id,amount\nA,100\nB,-40\nC,7"),
            calculation
        );
        Assert.Equal([100], portfolio.Perils[0].Costs!.Amounts);
        Assert.Equal(2, portfolio.Quality.ClaimCount);
        Assert.Equal(1, portfolio.Quality.NegativeAmounts);
        Assert.Equal(-40, portfolio.Quality.NegativeTotal);
        Assert.Equal(67, portfolio.Quality.Claims.AmountRead);
        Assert.Equal(1, calculation.Warned("negative_amounts").Count);
        Assert.Equal(1, calculation.Warned("claims_without_policy").Count);
    }

    [Fact]
    public void A_missing_number_stops_the_run_unless_such_rows_may_go()
    {
        const string Table = "years,claims\n1,0\nNA,1\n1,\n0.5,2";
        Refused("2 rows lack a number (line 3, column 'years'; line 4, column 'claims')", () =>
            Books.Read(Counted, Books.File(Table))
        );
        var quality = Books
            .Read(Counted[..^1] + ", 'missing_numbers': 'MISSING_NUMBERS_LEAVE_OUT'}", Books.File(Table))
            .Quality;
        Assert.Equal(1.5, quality.Exposure);
        Assert.Equal(2, quality.ClaimCount);
        Assert.Equal("missing_number", quality.Policies.LeftOut[0].Reason);
    }

    [Fact]
    public void Blank_claims_are_none_only_when_the_study_says_so()
    {
        const string Spec = "{'policies': {'exposure': 'years', 'claim_count': 'n', 'claim_amount': 'cost'}";
        const string Table = "years,n,cost\n1,NULL,NULL\n1,0,.\n1,2,30";
        Refused("no_claims if a blank means no claim", () => Books.Read(Spec + "}", Books.File(Table)));
        var quality = Books.Read(Spec + ", 'missing_numbers': 'MISSING_NUMBERS_NO_CLAIMS'}", Books.File(Table)).Quality;
        Assert.Equal((3, 2, 30), (quality.Exposure, quality.ClaimCount, quality.ClaimCost));
    }

    [Fact]
    public void A_dated_claim_goes_to_the_row_that_covers_it_and_counts_in_its_year()
    {
        const string Policies = "id,from,to\nA,2021-07-01,2022-06-30\nA,2022-07-01,2023-06-30\nB,2023-01-01,2023-12-31";
        const string Claims = "id,day,amount\nA,2022-06-30,5\nA,2022-07-01,6\nA,2023-08-01,7\nB,2023-03-01,8";
        const string Spec =
            "{'policies': {'id': 'id', 'start_date': 'from', 'end_date': 'to'}, "
            + "'claims': {'policy_id': 'id', 'amount': 'amount', 'date': 'day'}}";
        Calculation dated = new();
        Calculation undated = new();
        var portfolio = Books.Read(Spec, Books.File(Policies), Books.File(Claims), dated);
        Assert.Equal([1, 2, 1], portfolio.Claims());
        Assert.Equal([2021, 2022, 2022, 2023], portfolio.Basis.Costs.Period);
        Assert.Equal([2022, 2022, 2023, 2023], portfolio.Basis.Costs.LossPeriod!);
        Assert.Equal(["claims_outside_cover"], dated.Warnings.Select(warning => warning.Code));
        Books.Read(Spec.Replace(", 'date': 'day'", ""), Books.File(Policies), Books.File(Claims), undated);
        Assert.Equal(["duplicate_ids"], undated.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void Claims_join_a_panel_by_period_and_split_by_peril()
    {
        var portfolio = Books.Read(
            "{'policies': {'id': 'id', 'period': 'y'}, "
                + "'claims': {'policy_id': 'id', 'amount': 'amount', 'period': 'y', 'peril': 'kind'}}",
            Books.File("id,y\nA,2020\nA,2021\nB,2021"),
            Books.File("id,y,amount,kind\nA,2021,5,glass\nB,2021,9,bodily")
        );
        Assert.Equal(2, portfolio.Perils.Count);
        Assert.Equal([0, 0, 1], portfolio.Perils[0].Counts);
        Assert.Equal([0, 1, 0], portfolio.Perils[1].Counts);
        Assert.True(portfolio.Quality.IsPanel);
        Assert.Equal(2, portfolio.Quality.Years);
        Refused("claims.period", () =>
            Books.Read(
                Joined.Replace("{'id': 'id'}", "{'id': 'id', 'period': 'y'}"),
                Books.File("id,y\nA,2020\nA,2021"),
                Books.File("id,amount\nA,5")
            )
        );
    }
}
