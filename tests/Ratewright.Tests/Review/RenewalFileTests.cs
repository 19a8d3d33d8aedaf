namespace Ratewright.Tests;

public class RenewalFileTests
{
    private const string Study = """
        portfolio: {policies: {file: policies.csv, period: period, premium: premium, claim_count: claims, claim_amount: cost}}
        projection: {premium_levels: [{period: 2022, factor: 1.5}]}
        tariff: {folds: 0, review: {max_increase: 0.1, max_decrease: 0.1}}
        """;

    [Fact]
    public void A_quote_brings_premiums_to_todays_rates_however_their_period_is_written()
    {
        using var scratch = new Scratch();
        scratch.Write("policies.csv", "period,premium,claims,cost\n2022-03-14,700,1,1000\n2023-08-02,1000,1,1000\n");
        Repo.Cli("study", "run", scratch.Write("study.yaml", Study), "--out", scratch["results"]).Succeeded();

        // The new premium is 1,000, so each renewal rises by its limit.
        string renewals = scratch.Write("renewals.csv", "period,premium\n2022-11-20,100\n2023-01-05,100\n");
        string[] lines = Repo.Cli("quote", scratch["results"], renewals).Succeeded().Output.Trim().Split('\n');
        int premium = Array.IndexOf(lines[0].Split(','), "premium");
        Expect.Close([165, 110], lines.Skip(1).Select(line => double.Parse(line.Split(',')[premium])));
    }
}
