using MathNet.Numerics.Distributions;
using Microsoft.Data.Sqlite;
using Ratewright.Reporting;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>
/// One study with a parent, the mean as a fallback, codes for missing, a zoned map across the 180th meridian, a
/// neutralised column and a cover that not all hold: every route gives its prices.
/// </summary>
public sealed class UnseenValueRouteTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string Study = """
        portfolio:
          policies:
            file: policies.csv
            id: id
            exposure: years
            covers: [{peril: damage, where: [{column: formula, levels: [full]}]}]
          claims: {file: claims.csv, policy_id: id, amount: paid, peril: peril}
        factors:
          - {column: model, parent: make, fallback: mean}
          - {column: age, transform: smooth, missing_codes: [-999]}
          - {column: power, breaks: [6, 30], missing_codes: [99], fallback: mean}
          - {column: town, location: {latitude: lat, longitude: lon, zones: 4}}
        protected: [{column: sex, neutralise: true}]
        tariff: {models: [{automatic: {}}]}
        """;

    private static readonly string[] Columns = ["make", "model", "age", "power", "town", "lat", "lon"];

    private static readonly string[][] Quoted =
    [
        ["K1", "M5", "30", "5", "T3", "", ""],
        ["K1", "new", "30", "5", "T3", "", ""],
        ["new", "new", "30", "5", "T3", "", ""],
        ["K2", "M9", "-999", "99", "T3", "", ""],
        ["K2", "M9", "", "", "T3", "", ""],
        ["K2", "M9", "50", "40", "T3", "", ""],
        ["K2", "M9", "50", "8", "new", "-17", "178.2"],
        ["K2", "M9", "50", "8", "new", "-17", "-178.2"],
        ["K2", "M9", "50", "8", "new", "-17", "181.8"],
        ["K2", "M9", "50", "8", "new", "0", "0"],
    ];

    private static Task<StudyResult>? s_result;

    private Task<StudyResult> Result => s_result ??= Run(Study);

    [Fact]
    public async Task The_query_gives_the_prices_and_refusals_of_the_quotes()
    {
        var tariff = (await Result).Tariff.Loaded.Tariff;
        double?[] quoted = await Premiums(tariff.Id);
        Assert.Equal(3, tariff.FormatVersion);
        Assert.Equal((quoted[3], quoted[7], null), (quoted[4], quoted[8], quoted[9]));
        Assert.True(quoted[7] > 1.3 * quoted[6]);

        await using var database = new SqliteConnection("Data Source=:memory:");
        await database.OpenAsync();
        var rows = Quoted.Select(row => $"('full', '{string.Join("', '", row)}')");
        using var command = database.CreateCommand();
        command.CommandText =
            $"CREATE TABLE policies (formula, {string.Join(", ", Columns)}); "
            + $"INSERT INTO policies VALUES {string.Join(", ", rows)}; "
            + TariffSql.Write(tariff, new SqlExport());
        using var reader = await command.ExecuteReaderAsync();
        foreach (double premium in quoted.OfType<double>())
        {
            Assert.True(await reader.ReadAsync());
            Close(premium, reader["annual_premium"] as double?, 1e-12);
        }

        Assert.True(await reader.ReadAsync());
        Assert.Contains("far outside the map", (string)reader["refusal"]);
    }

    [Fact]
    public async Task A_rate_book_of_the_model_gives_the_same_prices_at_the_places_that_it_lists()
    {
        double?[] ofModel = await Premiums((await Result).Tariff.Loaded.Tariff.Id);
        double?[] ofBook = await Premiums((await Run(Study + "\nrate_book: {}")).Tariff.Loaded.Tariff.Id);

        Close(ofModel[..6].OfType<double>(), ofBook[..6].OfType<double>(), 1e-9);
        Assert.All(ofBook[6..], premium => Assert.Null(premium));
    }

    [Fact]
    public async Task One_model_is_scored_on_held_out_policies_unless_folds_is_zero()
    {
        var result = await Result;
        var heldOut = Assert.Single(result.Tariff.Comparison.Models);
        Assert.InRange(heldOut.Gini, 0.8 * result.Tariff.Models[0].Ranking.Gini, 1);
        Assert.NotEqual(result.Tariff.Models[0].Ranking.Gini, heldOut.Gini);
        Assert.Null((await Run(Study.Replace("tariff: {", "tariff: {folds: 0, "))).Tariff.Comparison);
    }

    private async Task<double?[]> Premiums(string tariffId)
    {
        static RiskValue ValueOf(string column, string cell) =>
            column is "make" or "model" or "town"
                ? new RiskValue { Column = column, Level = cell }
                : new RiskValue { Column = column, Number = cell.Length > 0 ? double.Parse(cell) : double.NaN };
        QuoteRequest RequestOf(string[] row) =>
            new()
            {
                TariffId = tariffId,
                Covers = { "liability", "damage" },
                Values = { Columns.Zip(row, ValueOf) },
            };

        var quotes = await SamplePolicy.Quotes(bench.Clients, Quoted.Select(RequestOf));
        return [.. quotes.Select(quote => quote.Refusal.Length > 0 ? (double?)null : quote.Premium)];
    }

    private Task<StudyResult> Run(string study)
    {
        var random = new Random(1);
        List<string> claims = ["id,peril,paid"];
        string Policy(int id)
        {
            int model = random.Next(24);
            int age = random.Next(12) == 0 ? -999 : random.Next(18, 70);
            int power = random.Next(12) == 0 ? 99 : random.Next(4, 12);
            int town = random.Next(64);
            double east = 178.1 + 0.5 * (town % 8);
            bool isMan = random.Next(3) < (power > 5 ? 2 : 1);
            bool isFull = town > 7 && random.Next(2) == 0;
            double rate =
                0.2
                * Math.Exp(0.15 * (model / 4) + 0.3 * (model % 2) + 0.12 * (town % 8))
                * (age is > 0 and < 25 ? 2 : 1)
                * (power is > 5 and < 99 ? 1.4 : 1)
                * (isMan ? 1.3 : 1);
            foreach (string peril in isFull ? ["liability", "damage"] : new[] { "liability" })
            {
                for (int claim = Poisson.Sample(random, rate); claim > 0; claim--)
                    claims.Add($"{id},{peril},{Math.Ceiling(Gamma.Sample(random, 2, 0.002))}");
            }

            return $"{id},1,{(isFull ? "full" : "basic")},{(isMan ? "M" : "F")},K{model / 4},M{model},{age},{power},"
                + $"T{town},{-19 + 0.5 * (town / 8)},{(east > 180 ? east - 360 : east):F1}";
        }

        string policies = StudyBench.Table($"id,years,formula,sex,{string.Join(',', Columns)}", 6_000, Policy);
        return bench.Run(study, policies, string.Join('\n', claims));
    }
}
