using MathNet.Numerics.Distributions;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Indicated relativities, held against their definition with prices that come from quotes alone.</summary>
public sealed class IndicationTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    private const string Factors =
        "'factors': [{'column': 'zone'}, {'column': 'age', 'breaks': [22, 30, 50]}, {'column': 'value', 'transform': "
        + "'TRANSFORM_LOG'}]";

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-3, 1e6)]
    [InlineData(1e3, 1e-3)]
    public async Task The_tables_meet_the_technical_premium_at_every_level(double money, double unit)
    {
        var policies = Policy.Draw(400, money, unit);
        string tariff = $$"""
            {{Factors}}, 'tariff': {'folds': 0, 'coefficient': {'column': 'bm'},
            'loadings': {'expenses': 0.2, 'fixed_expense': {{20 * money}}, 'commission': 0.1, 'profit': 0.05} }
            """;
        string book = $"""
            factor,level,factor2,level2,relativity|(base),,,,{90 * money}|(fee),,,,{40 * money}
            zone,A,,,0.8|zone,B,,,1|zone,C,,,9
            zone,D,,,3|age,18-25,,,0.1|age,26+,,,1|value,(per unit),,,1|age,18-25,zone,B,1.3|value,(per unit),zone,C,1
            """;
        var model = await server.Run($"{{{tariff}}}", Policy.Csv(policies));
        var study = await server.RunBook($"{{{tariff}}}", book, Policy.Csv(policies));

        double[] technical = await Task.WhenAll(
            policies.Select(policy => server.Premium(model, policy.Values, policy.Bm))
        );
        double[] indicated = await Task.WhenAll(
            policies.Select(policy => server.Premium(study, policy.Values, policy.Bm))
        );
        Func<Policy, double>[] margins =
        [
            policy => policy.Zone == "A" ? 1 : 0,
            policy => policy.Zone == "B" ? 1 : 0,
            policy => policy.Zone == "C" ? 1 : 0,
            policy => policy.Age <= 25 ? 1 : 0,
            policy => policy is { Age: <= 25, Zone: "B" } ? 1 : 0,
            policy => policy.Value,
            policy => policy.Zone == "C" ? policy.Value : 0,
        ];
        foreach (var margin in margins)
        {
            double Total(double[] premiums) =>
                policies.Zip(premiums, (policy, premium) => margin(policy) * policy.Years * premium).Sum();
            Close(Total(technical), Total(indicated), 1e-8);
        }

        // The base level and a level that no policy has keep their relativities, and the pure premium is the model's.
        Assert.Equal(
            [1, 3],
            study.Cells("zone").Where(cell => cell.Level is "B" or "D").Select(cell => cell.Indicated)
        );
        Close(
            (await server.Quote(model, policies[0].Values, 1)).PurePremium,
            (await server.Quote(study, policies[0].Values, 1)).PurePremium
        );
    }

    [Fact]
    public async Task A_two_way_table_stays_at_1_along_the_base_levels_of_its_factors()
    {
        const string Cells = "years,claims,cost,a,b|10,1,1000,x,u|10,1,2000,x,v|10,1,3000,y,u|10,1,9000,y,v";
        const string Book =
            "factor,level,factor2,level2,relativity|(base),,,,1|a,x,,,1|a,y,,,1|b,u,,,1|b,v,,,1|a,x,b,u,1|a,x,b,v,1|"
            + "a,y,b,u,1|a,y,b,v,1";
        const string Spec =
            "{'factors': [{'column': 'a'}, {'column': 'b'}], 'tariff': {'folds': 0, 'models': [{'interactions': "
            + "[{'factors': ['a', 'b']}]}]}}";
        var study = await server.RunBook(Spec, Book, Cells);
        Close(
            [1, 3, 1, 2, 1, 1, 1, 1.5],
            study.RateBook.Tables.SelectMany(table => table.Cells).Select(cell => cell.Indicated),
            1e-7
        );
        Close(100, study.RateBook.BaseRates[0].Selected, 1e-7);
    }

    [Fact]
    public async Task With_claims_of_one_size_the_interval_is_the_Poisson_one()
    {
        var rows = Enumerable
            .Range(0, 1000)
            .Select(row => (Zone: row < 600 ? "A" : "B", Claims: row % (row < 600 ? 10 : 5) == 0 ? 1 : 0));
        string csv =
            "years,claims,cost,zone|"
            + string.Join('|', rows.Select(row => $"1,{row.Claims},{500 * row.Claims},{row.Zone}"));
        double margin = Math.Exp(1.959963985 * Math.Sqrt(1.0 / 60 + 1.0 / 80));
        foreach (string? book in new[] { null, "factor,level,relativity|(base),,1|zone,A,1|zone,B,1.2" })
        {
            var study = await server.RunBook("{'factors': [{'column': 'zone'}], 'tariff': {'folds': 0}}", book, csv);
            var cell = study.Cells("zone").Last();
            Close([2 / margin, 2, 2 * margin, 400], [cell.Lower, cell.Indicated, cell.Upper, cell.Exposure], 1e-7);
        }
    }

    [Theory]
    [InlineData("{'interactions': [{'factors': ['zone', 'age']}, {'factors': ['age', 'value']}]}", "TRANSFORM_LOG")]
    [InlineData("{'method': 'METHOD_TWEEDIE', 'interactions': [{'factors': ['zone', 'value']}]}", "TRANSFORM_LINEAR")]
    [InlineData("{'automatic': {}, 'interactions': [{'factors': ['zone', 'value']}]}", "TRANSFORM_SMOOTH")]
    public async Task A_models_own_tables_give_its_prices_as_a_book_and_when_read_back(string model, string transform)
    {
        var policies = Policy.Draw(3000, money: 1, unit: 1);
        string spec = $$"""
            {'factors': [{'column': 'zone', 'groups': [{'name': 'AB', 'levels': ['A', 'B']}], 'fallback': 'C'},
                         {'column': 'age', 'breaks': [22, 30, 50, 90]},
                         {'column': 'value', 'transform': '{{transform}}'}],
             'tariff': {'models': [{{model}}], 'coefficient': {'column': 'bm'},
                        'loadings': {'expenses': 0.2, 'fixed_expense': 20, 'commission': 0.1,
                                     'minimum_premium': 300, 'tax': 0.18} } }
            """;
        var fitted = await server.Run(spec, Policy.Csv(policies));
        var asBook = await server.RunBook(spec, book: null, Policy.Csv(policies));
        var readBack = await server.Tariffs.BuildRateBookAsync(
            new BuildRateBookRequest { Settings = new() { Current = fitted.Tariff.Loaded.RateBook } }
        );
        var asRead = new Studies.V1.StudyResult { Tariff = new() { Loaded = readBack } };
        foreach (var policy in policies.Take(60).Append(policies[0] with { Zone = "new" }))
        {
            double expected = await server.Premium(fitted, policy.Values, policy.Bm);
            Close(expected, await server.Premium(asBook, policy.Values, policy.Bm), 1e-11);
            Close(expected, await server.Premium(asRead, policy.Values, policy.Bm), 1e-11);
        }

        // No policy was 90 or over.
        await ReviewServer.Refused("no rate for age >= 90", () => server.Quote(asRead, "zone=A age=95 value=1", 1));
    }

    [Fact]
    public async Task A_model_that_is_no_product_gets_a_table_for_each_factor()
    {
        var study = await server.RunBook(
            $"{{{Factors}, 'tariff': {{'models': [{{'method': 'METHOD_SURVEY_1971'}}]}}}}",
            null,
            Policy.Csv(Policy.Draw(2000, 1, 1))
        );
        Assert.Equal(["zone", "age", "value"], study.RateBook.Tables.Select(table => table.Name));
        Assert.All(study.RateBook.Tables.SelectMany(table => table.Cells), cell =>
            Assert.Equal(0, cell.OverTechnical, 1e-8)
        );
        Assert.True(study.RateBook.Choices[0].PremiumMoved > 0);
    }

    [Fact]
    public async Task A_book_made_from_a_model_with_a_map_says_that_it_cannot_price_a_new_place()
    {
        var rows = Enumerable
            .Range(0, 30)
            .Select(town => $"100,{5 + town},{100 * (5 + town)},T{town},{45 + town / 10.0},{town % 5 / 10.0}");
        const string Spec =
            "{'factors': [{'column': 'town', 'location': {'latitude': 'lat', 'longitude': 'lon'}}], 'tariff': {}}";
        var study = await server.RunBook(Spec, book: null, "years,claims,cost,town,lat,lon|" + string.Join('|', rows));
        study.Warned("book_without_map");
        await ReviewServer.Refused("no level 'new'", () => server.Quote(study, "town=new lat=45.5 lon=0.1"));
    }

    [Fact]
    public async Task A_fee_above_the_technical_premium_is_refused() =>
        Assert.Contains(
            "not above the fee",
            await server.BookFault(
                "{'tariff': {}}",
                "factor,level,relativity|(base),,1|(fee),,200",
                "years,claims,cost|10,1,1000"
            )
        );

    private sealed record Policy(double Years, string Zone, int Age, double Value, double Bm, int Claims, double Cost)
    {
        public string Values => $"zone={Zone} age={Age} value={Value}";

        public static Policy[] Draw(int count, double money, double unit)
        {
            var random = new Random(28);
            Policy Next()
            {
                int zone = random.Next(3);
                int age = random.Next(18, 80);
                double years = 0.1 + random.NextDouble();
                double size = Math.Round(LogNormal.Sample(random, 0, 0.5), 2);
                int claims = Poisson.Sample(random, years * 0.3 * (1 + zone) * (age < 30 ? 2 : 1) * Math.Sqrt(size));
                double cost = claims * money * Gamma.Sample(random, 2, 0.004);
                return new Policy(
                    years,
                    $"{(char)('A' + zone)}",
                    age,
                    size * unit,
                    0.5 + 0.25 * random.Next(4),
                    claims,
                    cost
                );
            }

            return [.. Enumerable.Range(0, count).Select(_ => Next())];
        }

        public static string Csv(Policy[] policies) =>
            "years,zone,age,value,bm,claims,cost|"
            + string.Join(
                '|',
                policies.Select(row => $"{row.Years},{row.Zone},{row.Age},{row.Value},{row.Bm},{row.Claims},{row.Cost}")
            );
    }
}
