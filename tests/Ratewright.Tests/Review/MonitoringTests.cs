using MathNet.Numerics.Distributions;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.ReviewServer;

namespace Ratewright.Tests;

/// <summary>Actual against expected, for a tariff on a later portfolio.</summary>
public class MonitoringTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    /// <summary>Zone A has 0.1 claims a year and B 0.2, each of 1,000, whatever the age.</summary>
    private const string Earlier =
        "years,claims,cost,zone,age|30,3,3000,A,20|30,3,3000,A,50|10,2,2000,B,20|10,2,2000,B,50";
    private const string Spec = "{'factors': [{'column': 'zone'}, {'column': 'age', 'breaks': [30]}], 'tariff': {}}";

    [Fact]
    public async Task Actual_against_expected_the_mix_and_the_unpriced_rows_are_as_worked_by_hand()
    {
        var tariff = (await server.Run(Spec, Earlier)).Tariff.Loaded.Tariff;
        string later = await server.Upload(
            "years,claims,cost,zone,age|20,0,0,A,25|60,10,15000,B,40|15,1,700,C,40|5,0,0,B,",
            incomplete: ["age"]
        );

        var monitoring = await server.Tariffs.MonitorTariffAsync(
            new MonitorTariffRequest { PortfolioId = later, TariffId = tariff.Id }
        );

        var overall = monitoring.Overall;
        Close(80, overall.Exposure, 1e-6);
        Close(10, overall.ActualClaims, 1e-6);
        Close(14, overall.ExpectedClaims, 1e-6);
        Close(15_000, overall.ActualCost, 1e-6);
        Close(14_000, overall.ExpectedCost, 1e-6);

        // R's poisson.test gives 4.795389 to 18.390356 for 10 claims, and up to 3.688879 for none.
        Close([4.795389 / 14, 18.390356 / 14], [overall.ClaimsRatioLower, overall.ClaimsRatioUpper], 1e-6);
        var zones = monitoring.Levels.Where(level => level.Factor == "zone").ToArray();
        Close([0, 3.688879 / 2], [zones[0].ClaimsRatioLower, zones[0].ClaimsRatioUpper], 1e-6);

        Assert.Equal(["A", "B", "(new)"], zones.Select(level => level.Level));
        Close([0.2, 0.65, 0.15], zones.Select(level => level.Share));
        Close([0.75, 0.25, 0], zones.Select(level => level.EarlierShare));
        Close(0.55, monitoring.Shifts.Single(shift => shift.Factor == "zone").MovedShare);
        Close(175 / 125.0 - 1, monitoring.MixEffect, 1e-6);

        Assert.Equal((2, 20.0, 700.0), (monitoring.UnpricedRows, monitoring.UnpricedExposure, monitoring.UnpricedCost));
        Assert.Equal([3], monitoring.Unpriced.Single(rows => rows.Reason.Contains("level 'C'")).FirstRows);
        Assert.Equal([4], monitoring.Unpriced.Single(rows => rows.Reason.Contains("'age' has no value")).FirstRows);
    }

    [Fact]
    public async Task On_its_own_portfolio_actual_over_expected_is_only_the_trend()
    {
        string rows = Books.Synthetic(3_000).Replace(",year\n", ",when\n");
        const string Projection =
            "'projection': {'from': 2022, 'to': 2025, 'severity_trend': 0.05, 'frequency_trend': 0.03}";
        const string Tariff = """
            'factors': [{'column': 'zone'}, {'column': 'age', 'transform': 'TRANSFORM_LOG'}],
            'large_losses': {'cap': 5000},
            'tariff': {'coefficient': {'column': 'crm', 'base': 100}, 'loadings': {'fixed_expense': 50}}
            """;
        var built = (await server.Run($"{{{Projection}, {Tariff}}}", rows)).Tariff.Loaded;

        var result = await server.Run(
            $"{{{Projection}, 'monitoring': {{'tariff': {built.Tariff}, 'mix': {built.Mix}}}}}",
            rows
        );

        var monitoring = result.Monitoring;
        Close(Math.Pow(1.03, -3), monitoring.Overall.ClaimsRatio, 1e-7);
        Close(Math.Pow(1.03 * 1.05, -3), monitoring.Overall.CostRatio, 1e-7);
        Within([0, 0, 0], [monitoring.MixEffect, .. monitoring.Shifts.Select(shift => shift.StabilityIndex)], 1e-9);
        Assert.Equal(10, monitoring.Levels.Count(level => level.Factor == "age"));
        Assert.Equal(built.Tariff.Id, monitoring.TariffId);
    }

    [Fact]
    public async Task The_intervals_cover_a_right_tariff_and_expose_a_wrong_one()
    {
        const int Zones = 100;
        string exact = StudyBench.Table("years,claims,cost,zone", Zones, zone => $"10,1,1000,z{zone}");
        const string ByZone = "{'factors': [{'column': 'zone'}], 'tariff': {'models': [{'method': 'METHOD_GLM'}]}}";
        var tariff = (await server.Run(ByZone, exact)).Tariff.Loaded.Tariff;
        var random = new Random(7);
        async Task<Monitoring> Later(double frequency)
        {
            // One row a claim, with skewed costs of mean 1,000, and one row for the rest of the zone's 300 years.
            IEnumerable<string> RowsOf(int zone)
            {
                int claims = Poisson.Sample(random, 300 * frequency);
                var costs = Enumerable.Range(0, claims).Select(_ => 1000 * LogNormal.Sample(random, -0.5, 1));
                return costs.Select(cost => $"1,1,{cost:F2},z{zone}").Append($"{300 - claims},0,0,z{zone}");
            }

            string id = await server.Upload(
                string.Join('|', Enumerable.Range(0, Zones).SelectMany(RowsOf).Prepend("years,claims,cost,zone"))
            );
            return await server.Tariffs.MonitorTariffAsync(
                new MonitorTariffRequest { PortfolioId = id, Tariff = tariff }
            );
        }

        List<MonitoredLevel> levels = [];
        for (int trial = 0; trial < 6; trial++)
            levels.AddRange((await Later(0.1)).Levels);
        var worse = await Later(0.112);

        Assert.InRange(
            levels.Average(level => level is { ClaimsRatioLower: < 1, ClaimsRatioUpper: > 1 } ? 1.0 : 0),
            0.93,
            0.985
        );
        Assert.InRange(
            levels.Average(level => level is { CostRatioLower: < 1, CostRatioUpper: > 1 } ? 1.0 : 0),
            0.93,
            0.995
        );
        Assert.Contains(worse.Warnings, warning => warning.Code == "claims_differ_from_expected");
        Assert.Contains(worse.Warnings, warning => warning.Code == "no_earlier_mix");
    }

    [Theory]
    [InlineData("years,claims,cost,zone,age|1,0,0,C,25", "can price none")]
    [InlineData("years,claims,cost,zone|1,0,0,A", "no column 'age'")]
    public async Task A_portfolio_that_the_tariff_cannot_read_is_refused(string rows, string words)
    {
        var tariff = (await server.Run(Spec, Earlier)).Tariff.Loaded.Tariff;
        var request = new MonitorTariffRequest { PortfolioId = await server.Upload(rows), Tariff = tariff };

        await Refused(words, async () => await server.Tariffs.MonitorTariffAsync(request));
    }
}
