using Ratewright.Numerics;
using Ratewright.Portfolios.V1;

namespace Ratewright.Tests;

/// <summary>Policies that come as two tables on one key.</summary>
public sealed class JoinedTableTests
{
    private const string Roles =
        "'id': 'id', 'period': 'year', 'exposure': 'years', 'claim_count': 'n', 'claim_amount': 'cost'";
    private const string Policies = "id,year,years|100000,2022,1|100000,2023,0.5|7,2023,0.25";

    private readonly Calculation _calculation = new();

    [Fact]
    public void Rows_are_paired_by_their_key_and_each_file_keeps_its_own_format()
    {
        var portfolio = Read(
            Policies,
            "pol;yr;n;cost;zone|7;2023;1;1,204;B|1e+05;2023;2;995,20;A|1e+05;2022;0;0;A",
            "'matches': ['pol', 'yr']"
        );

        Assert.Equal([0, 2, 1], portfolio.Claims());
        Expect.Close(995.2 + 1.204, portfolio.Quality.ClaimCost);
        Assert.Equal(["year", "zone"], portfolio.Columns.Select(column => column.Name));
    }

    [Fact]
    public void A_policy_that_the_second_table_lacks_has_blanks_and_a_row_without_a_policy_is_named()
    {
        const string Claimants = "id,year,n,cost|7,2023,1,300|8,2023,1,900";

        Expect.Refused("no_claims", () => Read(Policies, Claimants));
        var portfolio = Read(Policies, Claimants, more: ", 'missing_numbers': 'MISSING_NUMBERS_NO_CLAIMS'");

        Assert.Equal((1.75, 300), (portfolio.Quality.Exposure, portfolio.Quality.ClaimCost));
        Assert.Equal(["line 3: 8 | 2023"], _calculation.Warned("joined_rows_left_out").Examples);
    }

    [Fact]
    public void Claims_count_once_where_two_rows_share_them()
    {
        var portfolio = Read("id,year,years|7,2023,0.5|7,2023,0.25", "id,year,n,cost|7,2023,1,300");

        Assert.Equal((1, 300), (portfolio.Quality.ClaimCount, portfolio.Quality.ClaimCost));
        _calculation.Warned("joined_rows_shared");
    }

    [Theory]
    [InlineData(Policies, "id,year,n,cst|7,2023,1,300", "no column 'cost', here or in")]
    [InlineData(Policies, "id,year,n,cost|9,2023,1,300", "no row of")]
    [InlineData(Policies, "id,year,n,cost|7,2023,1,1|7,2023,1,2|7,2023,1,4|7,2023,1,8", "repeat the key")]
    [InlineData(
        "id,year,years|7,2023,1|7,2023,1|7,2023,1|7,2023,1",
        "id,year,n,cost|7,2023,1,300",
        "cannot be split between them"
    )]
    public void Tables_that_cannot_be_paired_are_refused(string policies, string joined, string words) =>
        Expect.Refused(words, () => Read(policies, joined));

    private Portfolios.Portfolio Read(string policies, string joined, string join = "", string more = "")
    {
        string spec = $"{{'policies': {{{Roles}, 'join': {{{join}}}}}{more}}}";
        var both = Books
            .File(policies.Replace('|', '\n'))
            .JoinedTo(Books.File(joined.Replace('|', '\n')), Expect.Json<PortfolioSpec>(spec).Policies);
        return Books.Read(spec, both, calculation: _calculation);
    }
}
