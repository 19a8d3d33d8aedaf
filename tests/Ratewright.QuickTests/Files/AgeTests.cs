using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Ages that come from dates, and those that are missing.</summary>
public class AgeTests
{
    private const string Covers =
        "'policies': {'id': 'id', 'start_date': 'from', 'end_date': 'to', 'claim_count': 'n'}";
    private const string ByPeriod = "'policies': {'id': 'id', 'period': 'p', 'claim_count': 'n'}";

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

    [Theory]
    [InlineData("2023/24", true)]
    [InlineData("2023", false)]
    public void An_age_at_the_start_of_a_split_year_is_warned_of(string period, bool isWarned)
    {
        var read = Extract.Read(ByPeriod, $"id,p,born,n|1,{period},2001-02-01,1", columns: "'age_columns': ['born']");
        Assert.Equal(isWarned, read.Codes.Contains("ages_at_assumed_start"));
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
}
