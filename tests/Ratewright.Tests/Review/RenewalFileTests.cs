namespace Ratewright.Tests;

/// <summary>
/// Files of renewals. Every study here has a new premium of 1,000, which a renewal nears by 10% a year.
/// </summary>
public sealed class RenewalFileTests : IDisposable
{
    private const string RateLevels = "projection: {premium_levels: [{period: 2022, factor: 1.5}]}";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_quote_brings_the_studys_own_premiums_to_todays_rates_however_their_period_is_written()
    {
        string study = Study("levelled", RateLevels);
        string renewals = _scratch.Write(
            "renewals.csv",
            "period,premium,today\n2022-11-20,100,200\n2023-01-05,100,200\n"
        );
        Expect.Close([165, 110], Column(Repo.Cli("quote", study, renewals).Succeeded().Output, "premium"));

        var named = Repo.Cli("quote", study, renewals, "--current-premium", "today").Succeeded();
        Expect.Close([220, 220], Column(named.Output, "premium"));
        named.Warned("premium_levels_not_applied");
    }

    [Fact]
    public void A_premium_that_is_not_above_zero_is_new_business_with_a_warning()
    {
        string renewals = _scratch.Write("renewals.csv", "period,premium\n2023,\n2023,0\n2023,-100\n2023,100\n");
        var ran = Repo.Cli("quote", Study("plain"), renewals).Succeeded();
        Expect.Close([1000, 1000, 1000, 110], Column(ran.Output, "premium"));
        Assert.Matches("In 2 rows .* line 3", ran.Warned("current_premium_not_usable"));
    }

    [Fact]
    public void A_file_without_premiums_is_new_business_with_a_warning()
    {
        var ran = Repo.Cli("quote", Study("plain"), _scratch.Write("new.csv", "period,other\n2023,100\n")).Succeeded();
        Expect.Close([1000], Column(ran.Output, "premium"));
        Assert.Contains("'premium'", ran.Warned("current_premium_not_given"));
    }

    [Fact]
    public void A_comparison_prices_each_side_as_its_own_quote_would()
    {
        string renewals = _scratch.Write("renewals.csv", "period,premium\n2022,100\n2023,100\n");
        string changes = _scratch["changes.csv"];
        var ran = Repo.Cli("tariff", "diff", Study("levelled", RateLevels), Study("plain"), renewals, "--out", changes);
        ran.Succeeded().Warned("current_premiums_differ");
        Expect.Close([165, 110], Column(File.ReadAllText(changes), "old_annual_premium"));
        Expect.Close([110, 110], Column(File.ReadAllText(changes), "new_annual_premium"));
    }

    private static double[] Column(string csv, string name) => new PriceTable(csv).Figures(name);

    /// <returns>Its output folder.</returns>
    private string Study(string name, string projection = "")
    {
        _scratch.Write("policies.csv", "period,premium,claims,cost\n2022-03-14,700,1,1000\n2023-08-02,1000,1,1000\n");
        string text = $$$"""
            portfolio:
              policies: {file: policies.csv, period: period, premium: premium, claim_count: claims, claim_amount: cost}
            tariff: {folds: 0, review: {max_increase: 0.1, max_decrease: 0.1}}
            {{{projection}}}
            """;
        _scratch.RunStudy(text, name).Succeeded();
        return _scratch[name];
    }
}
