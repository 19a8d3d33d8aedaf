using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>A study's output folder gives one price, by a quote, by a file of quotes and by its tables.</summary>
public sealed class ExportedTariffTests : IDisposable
{
    private const string Study = """
        portfolio:
          policies: {file: book.csv, exposure: years, claim_count: claims, claim_amount: cost}
        factors: [{column: zone, groups: [{name: low, levels: [Z0, Z1]}]}, use, {column: age, transform: log}]
        large_losses: {cap: 4000, tail: {threshold: 2000}}
        reinsurance: {layers: [{attachment: 4000, limit: 10000}], loading: {proportional: 0.2}}
        tariff:
          models: [{interactions: [[zone, use], [use, age]]}]
          coefficient: {column: crm, base: 100}
          loadings: {safety: {proportional: 0.05}, investment_income: 0.02, expenses: 0.3, tax: 0.18}
          quotes:
            - coefficient: 0.8
              values: [{column: zone, level: Z1}, {column: use, level: U2}, {column: age, number: 30}]
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void One_price_comes_from_a_quote_from_a_batch_and_from_the_exported_tables()
    {
        _scratch.Write("book.csv", Books.Synthetic(3_000));
        var result = _scratch.ResultOf(Study);
        double byTables = 0.8 * Loaded(ModelledCost(zone: "Z1", use: "U2", age: 30));
        Close(byTables, result.Tariff.Quotes[0].Premium, 1e-12);

        string policies = _scratch.Write("new.csv", "zone;use;age;crm\nZ3;U0;50;100\nZ1;U2;30;80\nZ7;U0;50;100");
        var batch = Repo.Cli("quote", _scratch["out"], policies);
        Close(byTables, new PriceTable(batch.Output).Numbers("premium")[1], 1e-12);
        Assert.Equal(2, batch.Code);
        Assert.Contains("new.csv, line 4: values: the fit never saw level 'Z7' of factor 'zone'", batch.Error);
        Assert.Contains("left as it is", Repo.Cli("quote", _scratch["out"], policies, "--out", policies).Error);

        // The whole portfolio's pure premiums are its cost, and reinsurance adds only its margin.
        var portfolio = new PriceTable(Repo.Cli("quote", _scratch["out"], _scratch["book.csv"]).Succeeded().Output);
        Close(result.DataQuality.ClaimCost, portfolio.Numbers("pure_premium").Sum());
        var reinsurance = result.Tariff.Loaded.BuildUp.Single(part => part.Kind == Tariff.V1.StepKind.Reinsurance);
        Close(
            0.2 * result.Reinsurance.Tower.Layers[0].Model.PurePremium,
            reinsurance.Amount * result.DataQuality.Exposure
        );
    }

    /// <summary>The exponential of the sum of the coefficients, each times the policy's part in its row.</summary>
    private double ModelledCost(string zone, string use, double age)
    {
        string zoneGroup = Rows("factors").Single(row => row[2] == zone)[5];
        double Part(string factor, string level) =>
            factor switch
            {
                "zone" => level == zoneGroup ? 1 : 0,
                "use" => level == use ? 1 : 0,
                "age" => Math.Log(age),
                _ => 1,
            };

        double logCost = 0;
        foreach (string[] row in Rows("rates"))
        {
            var (factor, level, secondFactor, secondLevel, coefficient) = (row[4], row[5], row[6], row[7], row[8]);
            logCost += double.Parse(coefficient) * Part(factor, level) * Part(secondFactor, secondLevel);
        }

        return Math.Exp(logCost);
    }

    private double Loaded(double cost)
    {
        double amount = cost;
        double purePremium = cost;
        foreach (string[] row in Rows("loadings"))
        {
            var (loading, rate, appliesTo) = (row[2], row[3], row[4]);
            amount += double.Parse(rate) * (appliesTo == "pure premium" ? purePremium : amount);
            if (loading is "balance" or "large losses")
                purePremium = amount;
        }

        return amount;
    }

    private IEnumerable<string[]> Rows(string table) =>
        File.ReadLines(_scratch[$"out/tables/tariff-{table}.csv"]).Skip(1).Select(line => line.Split(','));
}
