using MathNet.Numerics.Distributions;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.ReviewServer;

namespace Ratewright.Tests;

public class ProjectionTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    private const string TwoYears =
        "id,year,years,claims,cost,premium|a,2022,1,1,1000,400|b,2022,1,0,0,600|a,2023,1,1,500,450|b,2023,1,1,2500,650";

    [Theory]
    [InlineData(4, 1e-3)]
    [InlineData(9, 1)]
    [InlineData(40, 1e9)]
    public async Task The_chain_ladder_has_Macks_errors_as_his_paper_writes_them(int size, double unit)
    {
        var random = new Random(size);
        var totals = new double[size][];
        for (int origin = 0; origin < size; origin++)
        {
            totals[origin] = new double[size - origin];
            for (int age = 0; age < size - origin; age++)
                totals[origin][age] =
                    totals[origin].ElementAtOrDefault(age - 1) + unit * LogNormal.Sample(random, -0.3 * age, 0.6);
        }

        var ladder = await Develop(new Triangle { Cumulative = true, Cells = { CellsOf(totals).Reverse() } });

        var (reserve, errors, totalError) = Mack(totals);
        Close(reserve, ladder.Reserve);
        Close(errors, ladder.Origins.Select(origin => origin.StandardError));
        Close(totalError, ladder.StandardError);
    }

    [Fact]
    public async Task Increments_a_tail_and_a_square_of_zeros_are_read_as_meant()
    {
        double[][] increments =
        [
            [100, 50, 15],
            [200, 100, 0],
            [300, 0, 0],
        ];

        var ladder = await Develop(new Triangle { TailFactor = 1.05, Cells = { CellsOf(increments) } });

        Close([1.5, 1.1], ladder.Factors);
        Close([165 * 1.05, 330 * 1.05, 495 * 1.05], ladder.Origins.Select(origin => origin.Ultimate));
        Assert.False(ladder.HasStandardError);
        Assert.Contains(ladder.Warnings, warning => warning.Code == "triangle_future_zeros");
    }

    [Fact]
    public async Task Caps_and_layers_see_each_claims_projected_size_and_the_tariff_their_number_too()
    {
        var result = await server.Run(
            """
            {'projection': {'to': 2025, 'severity_trend': 0.1, 'frequency_trend': -0.05,
                'development': [{'period': '2023', 'factor': 1.2, 'count_factor': 1.1}], 'premium_levels': [{'period': '2022', 'factor': 1.1}]},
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
                    {'origin': '2022', 'age': 2, 'amount': 1000}, {'origin': '2023', 'age': 1, 'amount': {{{latest}}} }]} } }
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
            "id,year,years,claims,cost|a,2020,10,1,900|b,2020,12,2,2600|c,2021,9,1,1500|d,2021,11,3,3300|e,2022,10,2,3500|f,2022,10,2,2400";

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
    [InlineData("{'development': [{'period': '2023', 'factor': 0.1}]}", "cannot be meant")]
    [InlineData("{'premium_levels': [{'period': '2023', 'factor': 103}]}", "cannot be meant")]
    public async Task A_setting_that_cannot_be_meant_is_refused(string settings, string words)
    {
        var request = new ProjectPortfolioRequest
        {
            PortfolioId = await server.Upload(TwoYears),
            Settings = Json<ProjectionSettings>(settings),
        };

        await Refused(words, async () => await server.Tariffs.ProjectPortfolioAsync(request));
    }

    private static IEnumerable<TriangleCell> CellsOf(double[][] amounts) =>
        amounts.SelectMany(
            (row, origin) =>
                row.Select(
                    (amount, age) =>
                        new TriangleCell
                        {
                            Origin = $"{1980 + origin}",
                            Age = 12 * (age + 1),
                            Amount = amount,
                        }
                )
        );

    /// <summary>Theorem 3 of Mack (1993), and its corollary.</summary>
    private static (double Reserve, double[] Errors, double TotalError) Mack(double[][] totals)
    {
        int size = totals.Length;
        var volumes = new double[size - 1];
        var factors = new double[size - 1];
        var variances = new double[size - 1];
        for (int k = 0; k < size - 1; k++)
        {
            var known = totals[..(size - 1 - k)];
            volumes[k] = known.Sum(row => row[k]);
            factors[k] = known.Sum(row => row[k + 1]) / volumes[k];
            variances[k] =
                known.Length > 1
                    ? known.Sum(row => row[k] * Math.Pow(row[k + 1] / row[k] - factors[k], 2)) / (known.Length - 1)
                    : new[]
                    {
                        variances[k - 1] * variances[k - 1] / variances[k - 2],
                        variances[k - 2],
                        variances[k - 1],
                    }.Min();
        }

        double At(int origin, int age) =>
            age < size - origin ? totals[origin][age] : At(origin, age - 1) * factors[age - 1];
        double OverFuture(int origin, Func<int, double> term) =>
            Enumerable.Range(size - 1 - origin, origin).Sum(k => variances[k] / (factors[k] * factors[k]) * term(k));

        double[] ultimates = [.. totals.Select((_, origin) => At(origin, size - 1))];
        double[] squares =
        [
            .. ultimates.Select(
                (ultimate, origin) => ultimate * ultimate * OverFuture(origin, k => 1 / At(origin, k) + 1 / volumes[k])
            ),
        ];
        double shared = ultimates
            .Select(
                (ultimate, origin) =>
                    ultimate * ultimates[(origin + 1)..].Sum() * OverFuture(origin, k => 2 / volumes[k])
            )
            .Sum();
        return (
            ultimates.Sum() - totals.Sum(row => row[^1]),
            Array.ConvertAll(squares, Math.Sqrt),
            Math.Sqrt(squares.Sum() + shared)
        );
    }

    private async Task<ChainLadder> Develop(Triangle triangle) =>
        await server.Tariffs.DevelopTriangleAsync(new DevelopTriangleRequest { Triangle = triangle });
}
