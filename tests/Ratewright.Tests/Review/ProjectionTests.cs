using MathNet.Numerics.Distributions;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.ReviewServer;

namespace Ratewright.Tests;

/// <summary>A portfolio's claims, developed and trended to the year that is priced.</summary>
public class ProjectionTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    private const string TwoYears =
        "id,year,years,claims,cost,premium|a,2022,1,1,1000,400|b,2022,1,0,0,600|a,2023,1,1,500,450|b,2023,1,1,2500,650";

    [Fact]
    public async Task Caps_and_layers_see_each_claims_projected_size_and_the_tariff_their_number_too()
    {
        var result = await server.Run(
            """
            {'projection': {'to': 2025, 'severity_trend': 0.1, 'frequency_trend': -0.05,
                'development': [{'period': '2023', 'factor': 1.2, 'count_factor': 1.1}],
                'premium_levels': [{'period': '2022', 'factor': 1.1}]},
             'large_losses': {'cap': 3000}, 'tariff': {'quotes': [{}]}}
            """,
            TwoYears
        );

        double first = 1000 * Math.Pow(1.1, 3);
        double second = 3000 * 1.2 * Math.Pow(1.1, 2);
        double projected = first * Math.Pow(0.95, 3) + second * 1.1 * Math.Pow(0.95, 2);
        Close(2500 * 1.2 * 1.21 - 3000, result.LargeLosses.Excess);
        Close(projected, result.Projection.Portfolio.ProjectedCost);
        Close(projected / 2200, result.Projection.Portfolio.LossRatio);
        Close(projected / 4, result.Tariff.Quotes[0].PurePremium);
        Close(0.75 * projected / (first + second), result.Tariff.Quotes[0].ExpectedClaims, 1e-7);
        var steps = result.Tariff.Loaded.Tariff.Loadings[0].Steps;
        Close(
            (first + 1.1 * second) / (first + second) - 1,
            steps.Single(step => step.Kind == StepKind.LateClaims).Rate
        );
        Assert.Equal(3, result.Tariff.Loaded.Tariff.FormatVersion);
    }

    [Fact]
    public async Task A_triangle_gives_the_factors_and_is_doubted_if_its_amounts_are_not_the_portfolios()
    {
        static string Study(double latest) =>
            $$$"""
                {'projection': {'triangle': {'cumulative': true, 'cells': [{'origin': '2022', 'age': 1, 'amount': 800},
                    {'origin': '2022', 'age': 2, 'amount': 1000},
                    {'origin': '2023', 'age': 1, 'amount': {{{latest}}} }]} } }
                """;

        var same = await server.Run(Study(3000), TwoYears);
        var paid = await server.Run(Study(1200), TwoYears);

        Close(1000 + 3000 * 1.25, same.Projection.Portfolio.ProjectedCost);
        Assert.DoesNotContain("triangle_differs_from_portfolio", Codes(same));
        Assert.Contains("triangle_differs_from_portfolio", Codes(paid));
    }

    [Fact]
    public async Task The_observed_trends_are_the_slopes_of_Rs_GLMs()
    {
        const string Rows =
            "id,year,years,claims,cost|a,2020,10,1,900|b,2020,12,2,2600|c,2021,9,1,1500|d,2021,11,3,3300"
            + "|e,2022,10,2,3500|f,2022,10,2,2400";

        var trends = (await server.Run("{'tariff': {}}", Rows)).Projection.Portfolio.Trends;

        // exp(b ± 1.96 se) - 1 from glm(claims ~ year, poisson, offset = log(years)) and
        // glm(cost / claims ~ year, Gamma(log), weights = claims).
        Close([0.2, -0.41676602, 1.468992], [trends[0].Rate, trends[0].Lower, trends[0].Upper], 1e-5);
        Close([0.12946037, -0.086818751, 0.39696333], [trends[1].Rate, trends[1].Lower, trends[1].Upper], 1e-5);
    }

    [Fact]
    public async Task A_latest_period_that_looks_undeveloped_is_a_warning_until_it_is_developed()
    {
        static string Book(double latestSize)
        {
            var random = new Random(3);
            string Row(int id, int year) =>
                $"{id},{year},1,1,{LogNormal.Sample(random, 7, 0.8) * (year == 2023 ? latestSize : 1):F2}";
            return string.Join(
                '|',
                Enumerable.Range(0, 900).Select(id => Row(id, 2021 + id % 3)).Prepend("id,year,years,claims,cost")
            );
        }

        const string Developed = "{'tariff': {}, 'projection': {'development': [{'period': '2023', 'factor': 1.5}]}}";
        Assert.Contains("latest_period_undeveloped", Codes(await server.Run("{'tariff': {}}", Book(0.65))));
        Assert.DoesNotContain("latest_period_undeveloped", Codes(await server.Run("{'tariff': {}}", Book(1))));
        Assert.DoesNotContain("latest_period_undeveloped", Codes(await server.Run(Developed, Book(0.65))));
        Assert.Contains(
            "trend_differs_from_observed",
            Codes(await server.Run("{'projection': {'to': 2025, 'severity_trend': 0.2}}", Book(1)))
        );
        Assert.DoesNotContain(
            "trend_differs_from_observed",
            Codes(await server.Run("{'projection': {'to': 2025}}", Book(1)))
        );
    }

    [Theory]
    [InlineData("{'to': 2025, 'severity_trend': 4}", "severity_trend")]
    [InlineData("{'frequency_trend': 0.02}", "to: is needed")]
    [InlineData("{'development': [{'period': '2019', 'factor': 1.1}]}", "has no period '2019'")]
    [InlineData("{'development': [{'period': '2023', 'factor': 0.1}]}", "must be a factor")]
    [InlineData("{'premium_levels': [{'period': '2023', 'factor': 103}]}", "must be an on-level factor")]
    public async Task A_setting_that_cannot_be_meant_is_refused(string settings, string words)
    {
        var request = new ProjectPortfolioRequest
        {
            PortfolioId = await server.Upload(TwoYears),
            Settings = Json<ProjectionSettings>(settings),
        };

        await Refused(words, async () => await server.Tariffs.ProjectPortfolioAsync(request));
    }
}
