using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The ids that join claims to policies, and the rows of one claim to each other.</summary>
public class KeyTests
{
    private const string ById = "'policies': {'id': 'id'}, 'claims': {'policy_id': 'id', 'amount': 'paid'}";
    private const string ByClaim =
        "'policies': {'id': 'id'}, 'claims': {'policy_id': 'id', 'id': 'claim', 'amount': 'paid'}";
    private const string Dated =
        "'policies': {'id': 'id', 'start_date': 'from', 'end_date': 'to'}, "
        + "'claims': {'policy_id': 'id', 'amount': 'paid', 'date': 'day'}";

    [Fact]
    public void A_key_of_several_columns_joins_each_as_an_id_and_never_as_one_text()
    {
        var read = Extract.Read(
            "'policies': {'id_columns': ['fleet', 'car']}, 'claims': {'policy_id_columns': ['f', 'c'], "
                + "'amount': 'paid'}",
            "fleet,car|1,11|11,1|1,|100000,02",
            "f,c,paid|11,1.0,10|1,,20|1e+05,2,30|1,7,40"
        );
        Assert.Equal([0, 1, 1, 1], read.Portfolio.Claims());
        Assert.Equal(["11 | 1", "1 | ", "100000 | 02"], read.Portfolio.Basis.Costs.PolicyId);
        Assert.Equal(["line 5: 1 | 7"], read.Warned("claims_without_policy").Examples);
    }

    [Fact]
    public void Rows_whose_id_is_NULL_or_NA_are_not_one_claim_or_one_accident()
    {
        var read = Extract.Read(
            "'claims': {'id': 'claim', 'accident_id': 'event', 'amount': 'paid'}",
            policies: null,
            "claim,event,paid|NULL,NULL,10|NULL,NA,20|7,E1,30|7,E1,40|8,E1,50"
        );
        Assert.Equal([10, 20, 70, 50], read.Portfolio.Basis.Costs.Amount);
        Assert.Equal([false, false, true, true], read.Portfolio.Basis.Costs.Accident.Select(accident => accident >= 0));
    }

    [Theory]
    [InlineData(30, true)]
    [InlineData(3, false)]
    public void An_accident_with_much_of_the_claims_is_warned_of(int claims, bool isWarned)
    {
        var rows = Enumerable.Range(1, 100).Select(claim => $"{(claim <= claims ? 0 : claim)},{claim}");
        const string Spec = "'claims': {'accident_id': 'event', 'amount': 'paid'}";
        var read = Extract.Read(Spec, policies: null, $"event,paid|{string.Join('|', rows)}");
        Assert.Equal(isWarned, read.Codes.Contains("accident_unlikely"));
    }

    [Fact]
    public void A_claim_that_is_split_by_peril_is_warned_of()
    {
        var read = Extract.Read(
            "'policies': {'id': 'id'}, 'claims': {'policy_id': 'id', 'id': 'claim', 'peril': 'kind', 'amount': 'paid'}",
            "id|1|2",
            "id,claim,kind,paid|1,7,injury,10|1,7,damage,20|2,7,damage,30|2,7,damage,40"
        );
        Assert.Equal(1, read.Warned("claims_of_several_perils").Count);
    }

    [Fact]
    public void A_claim_that_is_split_by_peril_counts_once_in_its_drivers_record()
    {
        var read = Extract.Read(
            "'policies': {'id': 'id'}, 'claims': {'policy_id': 'id', 'id': 'claim', 'peril': 'kind', 'amount': 'paid'}",
            "id|1|2",
            "id,claim,kind,paid|1,7,injury,10|1,7,damage,0|1,8,damage,5|2,9,damage,30"
        );

        var drivers = read.Portfolio.Basis.Histories(fitted: [2, 2]);
        Assert.Equal([2, 1], drivers.Claims);
        Assert.Equal([1.5, 1.5], drivers.Fitted!);
        Assert.Equal([2, 1], read.Portfolio.Claims("damage"));
    }

    [Fact]
    public void Both_tables_need_the_whole_key() =>
        Refused("a column for each of policies.id", () =>
            Extract.Read(
                "'policies': {'id_columns': ['id', 'car']}, 'claims': {'policy_id': 'id', 'amount': 'paid'}",
                "id,car|1,1",
                "id,paid|1,5"
            )
        );

    [Fact]
    public void A_claim_that_fits_several_rows_is_told_the_column_that_settles_it()
    {
        // Both tables also have a region, which is the same for the whole fleet, and a status, which means something
        // else in each.
        var read = Extract.Read(
            ById,
            "id,region,status,plate|1,N,live,AB|1,N,lapsed,CD|2,S,live,EF",
            "id,status,region,plate,paid|1,open,N,CD,5|1,closed,N,AB,6|2,open,S,EF,7"
        );
        var warning = read.Warned("claims_fit_several_rows");
        Assert.Equal(2, warning.Count);
        Assert.Contains("Column 'plate'", warning.Message);
    }

    [Fact]
    public void Two_columns_are_named_where_it_takes_both_to_find_a_claims_row()
    {
        var read = Extract.Read(ById, "id,car,cover|1,a,x|1,a,y|1,b,x", "id,car,cover,paid|1,a,y,5|1,b,x,6|1,b,x,7");
        Assert.Contains("'car' and 'cover'", read.Warned("claims_fit_several_rows").Message);
    }

    [Fact]
    public void Covers_that_overlap_are_measured_and_those_that_follow_each_other_are_not()
    {
        const string Claims = "id,day,paid|1,2023-02-01,5";
        var twice = Extract.Read(
            Dated,
            "id,from,to|1,2023-01-01,2023-12-31|1,2023-01-01,2023-12-31|1,2024-01-01,2024-12-31",
            Claims
        );
        Assert.Contains("1.00 years", twice.Warned("covers_overlap").Message);
        twice.Warned("claims_fit_several_rows");
        Assert.Empty(Extract.Read(Dated, "id,from,to|1,2023-07-01,2023-12-31|1,2023-01-01,2023-06-30", Claims).Codes);
        Assert.Contains(
            "end_date_exclusive",
            Extract
                .Read(Dated, "id,from,to|1,2023-01-01,2023-07-15|1,2023-07-15,2023-12-31", Claims)
                .Warned("covers_overlap")
                .Message
        );
    }

    [Theory]
    [InlineData("1.23457E+11", "9.87654E+11", true)]
    [InlineData("\"1,23457E+11\"", "7", true)]
    [InlineData("1234567890123450000", "2234567890123450000", true)]
    [InlineData("1234567890123450000", "1234567890123450001", false)]
    [InlineData("1e+05", "1.2e+07", false)]
    public void Ids_that_a_spreadsheet_has_rounded_are_pointed_out(string first, string second, bool areRounded) =>
        Assert.Equal(
            areRounded,
            Extract.Read(ById, $"id,x|{first},a|{second},b", $"id,paid|{first},5").Codes.Contains("ids_rounded")
        );

    [Fact]
    public void The_rows_of_a_claim_are_summed_within_its_policy()
    {
        var read = Extract.Read(
            ByClaim,
            "id|A|B",
            "id,claim,paid|A,1,700|B,1,50|A,1,-200|A,2,0.1|A,2,0.2|A,2,-0.3|B,,8|B,,9"
        );
        Assert.Equal([2, 3], read.Portfolio.Claims());
        Assert.Equal([500, 50, 8, 9], read.Portfolio.Basis.Costs.Amount);
        Assert.Equal(5, read.Quality.ClaimCount);
        Assert.Equal(1, read.Quality.ClaimsWithoutCost);
        Assert.Equal(0, read.Quality.NegativeAmounts);
        Assert.Equal(("merged", 3), (read.Quality.Claims.LeftOut[0].Reason, read.Quality.Claims.LeftOut[0].Rows));
    }

    [Fact]
    public void A_claim_is_of_its_earliest_date_and_keeps_its_perils_apart()
    {
        var read = Extract.Read(
            "'claims': {'id': 'claim', 'amount': 'paid', 'date': 'day', 'peril': 'kind'}",
            null,
            "claim,day,kind,paid|1,2024-02-01,own,5|1,2023-12-30,own,6|1,2023-12-30,third,70"
        );
        Assert.Equal([11, 70], read.Portfolio.Basis.Costs.Amount);
        Assert.Equal([2023, 2023], read.Portfolio.Basis.Costs.Period);
        read.Warned("claim_dates_differ");
    }

    [Fact]
    public void Amounts_in_several_columns_are_added_and_a_blank_beside_one_is_nothing()
    {
        const string Spec = "'claims': {'amount_columns': ['paid', 'reserve']}";
        var read = Extract.Read(Spec, null, "n,paid,reserve|a,100,40|b,70,|c,,5");
        Assert.Equal([140, 70, 5], read.Portfolio.Basis.Costs.Amount);
        Assert.Equal(2, read.Warned("blank_amounts").Count);
        Refused("line 3, column 'paid' and 'reserve'", () =>
            Extract.Read(Spec, null, "n,paid,reserve|a,1,2|7,,|c,3,4")
        );
    }

    [Fact]
    public void An_average_cost_is_multiplied_by_the_count_and_may_be_blank_without_claims()
    {
        var read = Extract.Read(
            "'policies': {'claim_count': 'n', 'claim_average': 'mean'}",
            "n,mean|3,100|0,NA|0,55|1,20"
        );
        Assert.Equal([300, 20], read.Portfolio.Basis.Costs.Amount);
        Refused("needs claim_count", () => Extract.Read("'policies': {'claim_average': 'mean'}", "n,mean|3,100"));
    }
}
