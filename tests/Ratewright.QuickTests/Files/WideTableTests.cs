using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Tables of policies with a column for each year.</summary>
public class WideTableTests
{
    private const string Roles = "'period': 'year', 'exposure': 'expo', 'claim_count': 'n'";
    private const string Wide = $"'policies': {{'wide': ['n_*', 'expo*'], {Roles}}}";

    [Theory]
    [InlineData("2022", "2023")]
    [InlineData("22", "23")]
    public void Each_policy_has_a_row_for_every_year_in_which_it_was_on_risk(string first, string second)
    {
        var read = Extract.Read(
            Wide,
            $"zone,n_{first},n_{second},expo{first},expo{second},expo_total|A,1,2,1,0.5,1.5|B,,1,0,1,1|C,0,,0.25,,0.25",
            columns: "'level_columns': ['zone']"
        );

        Assert.Equal(["A", "A", "B", "C"], read.Levels("zone"));
        Assert.Equal([1, 2, 1, 0], read.Portfolio.Claims());
        Assert.Equal([0, 0, 1, 2], read.Portfolio.Basis.Recorded.Policy);
        Assert.Equal([("2022", 1.25), ("2023", 1.5)], read.Quality.Periods.Select(own => (own.Label, own.Exposure)));
    }

    [Fact]
    public void A_claim_in_a_year_without_exposure_is_accounted_for() =>
        Extract.Read(Wide, "n_1,n_2,expo1,expo2|1,2,1,0|0,0,1,1").Warned("zero_exposure");

    [Fact]
    public void A_policys_dates_are_shared_among_its_years()
    {
        var read = Extract.Read(
            "'policies': {'wide': ['n*'], 'period': 'year', 'start_date': 'from', 'end_date': 'to', "
                + "'claim_count': 'n'}",
            "from,to,n2021,n2022|2021-10-20,2022-12-31,1,0|2022-01-01,2022-03-14,,1"
        );

        Close([0.2, 1, 0.2], read.Portfolio.Exposure);
    }

    [Fact]
    public void One_exposure_for_all_years_is_doubted() =>
        Extract
            .Read($"'policies': {{'wide': ['n*'], {Roles}}}", "expo,n1,n2|1,0,1")
            .Warned("amount_repeated_by_period");

    [Theory]
    [InlineData("'n*', 'expo*'", "n1,n2,expo1|0,0,1", "no column 'expo2'")]
    [InlineData("'n*', 'expo*'", "n1,n2,expo|0,0,1", "no column like 'expo*'")]
    [InlineData("'expo*'", "n,expo1,expo2|1,1,1", "once in every period")]
    [InlineData("'n*', 'expo'", "n1,expo|1,1", "with one *")]
    [InlineData("'n*', 'expo*'", "year,n1,expo1|1,1,1", "already has a column 'year'")]
    [InlineData("'n*', 'expo*'", "n1,n2,expo1,expo2|0,0,1,1|0,x,1,1", "line 3")]
    public void What_cannot_be_read_so_is_refused(string patterns, string table, string words) =>
        Refused(words, () => Extract.Read($"'policies': {{'wide': [{patterns}], {Roles}}}", table));
}
