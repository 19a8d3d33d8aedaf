namespace Ratewright.Tests;

/// <summary>The conditions under <c>where</c>.</summary>
public class RowFilterTests
{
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
            "id,p,n,use,power,since|1,202212,1,Private,40,2020-01-01|2,202303,1,van,50,2021-06-01"
                + "|3,202304,1,Taxi,90.5,2022-01-01|4,202401,1,,,",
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
                + "'claims': {'policy_id': 'id', 'amount': 'paid', 'peril': 'peril', "
                + "'where': [{'column': 'state', 'except': ['void']}]}",
            "id,kind,years,power|1,car,1,70|2,boat,n/k,sail|3,boat,,",
            "id,peril,state,paid|1,crash,open,5|2,sinking,open,60|1,fraud,void,?",
            "'number_columns': ['power']"
        );
        Assert.Equal((1, 1, 5), (read.Quality.Exposure, read.Quality.ClaimCount, read.Quality.ClaimCost));
        Assert.Equal(["crash"], read.Quality.Perils);
        Assert.Equal(["'cart', nearest 'car'"], read.Warned("where_level_absent").Examples);
    }
}
