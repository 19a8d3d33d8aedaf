using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>A policy that pays 600 a year must show 600 a year on each row, however it is billed.</summary>
public class InstalmentTests
{
    private const string Dates = "'start_date': 'from', 'end_date': 'to'";
    private const string Days = "'exposure': 'time', 'exposure_unit': 'EXPOSURE_UNIT_DAYS'";
    private const string TwoMonths = "from,to,premium|2023-01-01,2023-01-31,50|2023-02-01,2023-02-28,50";

    [Theory]
    [InlineData(Dates, TwoMonths)]
    [InlineData(Dates, $"{TwoMonths}|2023-03-01,2023-03-31,50|2023-04-01,2023-04-06,10")]
    [InlineData(Dates, "from,to,premium|2024-03-10,2024-04-09,50|2024-02-10,2024-03-09,50")]
    [InlineData(Dates, "from,to,premium|2023-01-31,2023-02-27,50|2023-02-28,2023-03-30,50")]
    [InlineData(Dates, "from,to,premium|2023-02-01,2023-04-30,150|2023-05-01,2023-07-31,150")]
    [InlineData(Dates, $"{TwoMonths}|2023-03-01,2024-02-28,600")]
    [InlineData(
        $"{Dates}, 'end_date_exclusive': true",
        "from,to,premium|2023-01-01,2023-02-01,50|2023-02-01,2023-03-01,50"
    )]
    [InlineData(Days, "time,premium|31,50|28,50|91,150")]
    [InlineData(
        $"{Days}, 'period': 'month'",
        "month,time,premium|2023-01,31,50|2023-02,28,50|2023-03,31,50|2023-04,6,10"
    )]
    [InlineData($"{Days}, 'period': 'month'", "month,time,premium|2023-02,31,50|2023-03,28,50")]
    [InlineData($"{Days}, 'period': 'month'", "month,time,premium|2023-01,62,100|2023-02,56,100")]
    public void Equal_instalments_are_recognised(string time, string rows)
    {
        var read = OfOnePolicy(time, rows);

        Assert.All(YearlyPremiums(read), premium => Close(600, premium));
        Assert.True(read.Portfolio.Rules.Terms.Columns.Instalments);
        read.Warned("premium_in_instalments");
    }

    [Theory]
    [InlineData(Dates, "from,to,premium|2023-01-01,2023-01-31,50.9589041|2023-02-01,2023-02-28,46.0273973")]
    [InlineData(Dates, "from,to,premium|2021-01-01,2021-12-31,600|2022-01-01,2022-12-31,600")]
    [InlineData("'period': 'month'", "month,premium|2023-01,50|2023-02,50")]
    [InlineData(
        $"{Dates}, 'exposure': 'time'",
        "from,to,time,premium|2023-01-01,2023-01-31,0.25,150|2023-02-01,2023-02-28,0.25,150"
    )]
    [InlineData(
        $"{Dates}, 'exposure': 'time', 'instalments': true",
        "from,to,time,premium|2023-02-01,2023-02-28,0.083333333,50"
    )]
    [InlineData($"{Dates}, 'instalments': true", "from,to,premium|2023-02-01,2023-02-28,50")]
    public void Other_premiums_and_declared_instalments_need_no_note(string time, string rows)
    {
        var read = OfOnePolicy(time, rows);

        Assert.All(YearlyPremiums(read), premium => Close(600, premium, 1e-8));
        Assert.DoesNotContain("premium_in_instalments", read.Codes);
    }

    [Fact]
    public void Each_policy_is_read_by_its_own_rows()
    {
        const string January = "2023-01-01,2023-01-31";
        const string February = "2023-02-01,2023-02-28";
        var read = Extract.Read(
            $"'policies': {{'id': 'id', 'claim_count': 'n', 'premium': 'premium', {Dates}}}",
            $"id,n,from,to,premium|cents,1,{January},58.33|cents,0,{February},58.34"
                + $"|cars,0,{January},50|cars,0,{January},75|cars,0,{February},50|cars,0,{February},75"
                + $"|days,0,{January},62|days,0,{February},56|term,0,2022-02-01,2023-01-31,730|term,0,{February},56"
                + $"|new,0,{February},50"
        );

        Close([699.96, 700.08, 600, 900, 600, 900, 730, 730, 730, 730, 600], YearlyPremiums(read));
    }

    [Fact]
    public void A_study_can_rule_instalments_out()
    {
        var read = OfOnePolicy($"{Dates}, 'instalments': false", TwoMonths);

        Close([50 * 365 / 31.0, 50 * 365 / 28.0], YearlyPremiums(read));
    }

    private static Extract OfOnePolicy(string time, string rows)
    {
        string[] lines = rows.Split('|');
        return Extract.Read(
            $"'policies': {{'id': 'id', 'claim_count': 'n', 'premium': 'premium', {time}}}",
            string.Join('|', lines[1..].Select(line => $"1,1,{line}").Prepend($"id,n,{lines[0]}"))
        );
    }

    private static IEnumerable<double> YearlyPremiums(Extract read) =>
        read.Portfolio.Basis.OnLevelPremium!.Zip(read.Portfolio.Exposure, (premium, years) => premium / years);
}
