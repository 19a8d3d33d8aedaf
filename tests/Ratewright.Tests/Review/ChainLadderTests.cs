using MathNet.Numerics.Distributions;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Triangles alone, against Mack's formulas and figures worked by hand.</summary>
public class ChainLadderTests(ReviewServer server) : IClassFixture<ReviewServer>
{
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
            {
                double before = age == 0 ? 0 : totals[origin][age - 1];
                totals[origin][age] = before + unit * LogNormal.Sample(random, -0.3 * age, 0.6);
            }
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
            if (known.Length > 1)
            {
                double deviations = known.Sum(row => row[k] * Math.Pow(row[k + 1] / row[k] - factors[k], 2));
                variances[k] = deviations / (known.Length - 1);
            }
            else
            {
                double extrapolated = variances[k - 1] * variances[k - 1] / variances[k - 2];
                variances[k] = Math.Min(extrapolated, Math.Min(variances[k - 2], variances[k - 1]));
            }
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
