using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;

namespace Ratewright.Tests;

/// <summary>A synthetic portfolio in which no factor matters. Every second factor has some thin levels.</summary>
/// <param name="Levels">Of each categorical factor.</param>
/// <param name="Values">Of each smooth factor.</param>
internal sealed record NoiseBook(int Rows, double Frequency, int[] Levels, int[] Values)
{
    public Func<Random, double> ClaimSize { get; init; } = random => Gamma.Sample(random, 1.5, 1e-3);

    /// <summary>The shape of a gamma risk factor that no column shows.</summary>
    public double? HiddenShape { get; init; }

    public int Perils { get; init; } = 1;

    public Factor[] Factors =>
        [
            .. Levels.Select((_, i) => new Factor($"level{i}")),
            .. Values.Select((_, i) => new Factor($"value{i}") { Transform = Transform.Smooth }),
        ];

    public RatingData Data(int seed)
    {
        var random = new Xoshiro256StarStar(seed);
        double[] years = [.. Enumerable.Range(0, Rows).Select(_ => random.Next(10, 101) / 100.0)];
        int[] Draw(int count, int factor)
        {
            double skew = factor % 2 == 0 ? 1 : 2;
            return Array.ConvertAll(years, _ => (int)(count * Math.Pow(random.NextDouble(), skew)));
        }

        Column[] columns =
        [
            .. Levels.Select((count, i) => Column.OfLevels($"level{i}", Draw(count, i).Select(level => $"L{level}"))),
            .. Values.Select(
                (count, i) => Column.OfNumbers($"value{i}", Draw(count, i).Select(value => (double)value))
            ),
        ];
        Peril[] perils = [.. Enumerable.Range(1, Perils).Select(peril => DrawPeril($"peril{peril}", years, random))];
        return new RatingData(years, [.. Enumerable.Range(0, Rows)], perils, name =>
            columns.Single(column => column.Name == name)
        );
    }

    private Peril DrawPeril(string name, double[] years, Random random)
    {
        double HiddenRisk() => HiddenShape is { } shape ? Math.Max(1e-9, Gamma.Sample(random, shape, shape)) : 1;
        int[] counts = Array.ConvertAll(years, own => Poisson.Sample(random, own * Frequency * HiddenRisk()));
        int[] rowOfClaim = [.. counts.SelectMany((claims, row) => Enumerable.Repeat(row, claims))];
        double[] amounts = Array.ConvertAll(rowOfClaim, _ => ClaimSize(random));
        return new Peril(name, counts, new ClaimCosts(rowOfClaim, amounts, Array.ConvertAll(rowOfClaim, _ => 1)));
    }
}
