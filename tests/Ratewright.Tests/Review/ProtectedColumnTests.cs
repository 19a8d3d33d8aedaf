using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.ReviewServer;

namespace Ratewright.Tests;

/// <summary>Columns that no price may use, and the audit of what stands in for them.</summary>
public class ProtectedColumnTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    private const string Tiny = "years,claims,cost,sex,zone,size|1,1,100,F,A,1|1,1,300,M,B,2";

    [Theory]
    [InlineData("'factors': [{'column': ' SEX '}], 'tariff': {}", "a rating factor")]
    [InlineData(
        "'factors': [{'column': 'sex', 'groups': [{'name': 'x', 'levels': ['F']}]}], 'tariff': {}",
        "a rating factor"
    )]
    [InlineData("'factors': [{'column': 'sex', 'age': true, 'breaks': [30]}], 'tariff': {}", "a rated age")]
    [InlineData(
        "'factors': [{'column': 'zone', 'location': {'latitude': 'size', 'longitude': 'sex'}}], 'tariff': {}",
        "a coordinate"
    )]
    [InlineData(
        "'factors': [{'column': 'zone'}, {'column': 'sex'}], 'tariff': {'models': [{'factors': ['zone'], "
            + "'severity_factors': ['sex']}]}",
        "a rating factor"
    )]
    [InlineData(
        "'factors': [{'column': 'zone'}, {'column': 'sex'}], 'tariff': {'models': [{'factors': ['zone']}, {}]}",
        "a rating factor"
    )]
    [InlineData("'tariff': {'coefficient': {'column': 'sex'}}", "the coefficient")]
    [InlineData("'tariff': {}, 'large_losses': {'inliers': {'classes': ['sex'], 'apply': true}}", "a class")]
    [InlineData("'experience': {'credibility': {'group': 'zone', 'parent': 'sex'}}", "a group")]
    [InlineData("'frequency': {}", "the study has none")]
    public Task No_route_lets_a_protected_column_into_a_model(string sections, string words) =>
        Refused(words, () => server.Attempt($"{{'protected': [{{'column': 'sex'}}], {sections}}}", Tiny));

    [Fact]
    public async Task A_stored_tariff_that_reads_the_column_is_refused()
    {
        var tariff = (await server.Run("{'factors': [{'column': 'sex'}], 'tariff': {}}", Tiny)).Tariff.Loaded.Tariff;
        var request = new AuditProtectedColumnsRequest
        {
            PortfolioId = await server.Upload(Tiny),
            TariffId = tariff.Id,
            Columns = { new Factor { Column = "Sex" } },
        };

        await Refused("the tariff reads it", async () => await server.Tariffs.AuditProtectedColumnsAsync(request));
    }

    [Fact]
    public async Task Premiums_and_loss_ratios_are_shown_by_level()
    {
        const string Spec =
            "{'factors': [{'column': 'zone'}, {'column': 'sex'}], 'protected': [{'column': 'sex'}], "
            + "'tariff': {'models': [{'factors': ['zone']}]}}";
        const string Rows =
            "years,claims,cost,premium,sex,zone|3,1,100,360,F,A|1,1,300,120,M,A|1,1,200,250,F,B|3,1,1000,750,M,B";

        var column = (await server.Run(Spec, Rows)).Tariff.Protected.Columns.Single();

        // Zone A pays 100 a year, and B 300.
        Close([150, 250], column.Levels.Select(level => level.MeanPremium), 1e-6);
        Close([0.5, 1.3], column.Levels.Select(level => level.LossRatio), 1e-6);
        Close([300 / 610.0, 1300 / 870.0], column.Levels.Select(level => level.CurrentLossRatio));
        Assert.False(column.HasPredictability);
    }

    [Fact]
    public async Task A_proxy_is_seen_alone_or_in_a_pair_and_noise_is_not()
    {
        var random = new Random(5);
        string Row(int place)
        {
            int car = random.Next(2);
            int job = random.Next(2);
            int likeCar = random.NextDouble() < 0.9 ? car : 1 - car;
            int claims = random.Next(2);
            int cost = claims * random.Next(90, 110);
            return $"1,{claims},{cost},c{car},j{job},p{random.Next(200)},s{likeCar},x{car ^ job},n{random.Next(3)}";
        }

        string rows = StudyBench.Table("years,claims,cost,car,job,place,like,crossed,noise", 8_000, Row);
        const string Spec = """
            {'factors': [{'column': 'car'}, {'column': 'job'}, {'column': 'place'}],
             'protected': [{'column': 'like'}, {'column': 'crossed'}, {'column': 'noise'}],
             'tariff': {'models': [{'interactions': [{'factors': ['car', 'job']}]}]}}
            """;

        var result = await server.Run(Spec, rows);

        // A binary factor that agrees with the column 9 times in 10 has the area 0.9.
        var columns = result.Tariff.Protected.Columns;
        Within([0.9, 1, 0.5], columns.Select(column => column.Predictability), 0.02);
        Assert.Equal("car", columns[0].Proxies[0].Factor);
        Within([0.9, 0.5, 0.5], columns[0].Proxies.Select(proxy => proxy.Predictability), 0.025);
        Within([0.5, 0.5, 0.5], columns[1].Proxies.Select(proxy => proxy.Predictability), 0.025);
        Assert.Contains($"'{columns[0].Proxies[0].Factor}'", result.Warned("proxy_for_protected_column").Message);
        Assert.Equal(2, Codes(result).Count(code => code == "proxy_for_protected_column"));
    }
}
