using MathNet.Numerics;
using Ratewright.Reinsurance.Engine;

namespace Ratewright.Tests;

/// <summary>
/// The exact law of a year's total of gamma claims: given their number n, it is gamma with n times the shape.
/// </summary>
internal sealed class GammaTotal
{
    private readonly double _scale;
    private readonly (double Shape, double Chance)[] _terms;

    public GammaTotal(ClaimCounts counts, double shape, double meanClaim)
    {
        _scale = meanClaim / shape;
        double contagion = 1 / counts.Shape ?? 0;
        Mean = counts.Mean * meanClaim;
        Variance = Mean * meanClaim * (1 + 1 / shape) + contagion * Mean * Mean;

        // Terms that vary slowly with n may be sampled: the error of such a trapezoid rule is exponentially small.
        double spread = Math.Sqrt(counts.Mean + contagion * counts.Mean * counts.Mean);
        double first = Math.Floor(Math.Max(0, counts.Mean - 14 * spread));
        double stride = Math.Max(1, Math.Floor(Math.Sqrt(first / (1 + shape)) / 2));
        List<(double, double)> terms = [];
        for (double n = first; n <= counts.Mean + 100 || LogChance(counts, n) > -110; n += stride)
            terms.Add((n * shape, stride * Math.Exp(LogChance(counts, n))));
        _terms = [.. terms];
    }

    public double Mean { get; }

    public double Variance { get; }

    public double Survival(double amount) => amount < 0 ? 1 : Beyond(amount, 1).Chance;

    /// <summary>The mean and the standard deviation of min((S − from)+, to − from).</summary>
    public (double Mean, double Deviation) Pay(double from, double to)
    {
        double anchor = Math.Clamp(Mean, from, to);
        var (up, upSquare) = Stretch(anchor, to, 1);
        var (down, downSquare) = Stretch(anchor, from, -1);
        return (anchor - from + up - down, Math.Sqrt(Math.Max(0, upSquare + downSquare - Math.Pow(up - down, 2))));
    }

    private static double LogChance(ClaimCounts counts, double n)
    {
        double logFactorial = SpecialFunctions.GammaLn(n + 1);
        if (counts.Shape is not { } k)
            return n * Math.Log(counts.Mean) - counts.Mean - logFactorial;
        double logChoices = SpecialFunctions.GammaLn(n + k) - SpecialFunctions.GammaLn(k) - logFactorial;
        return logChoices - k * Math.Log(1 + counts.Mean / k) - n * Math.Log(1 + k / counts.Mean);
    }

    /// <summary>Two moments of how far the total goes from one amount towards another.</summary>
    private (double First, double Second) Stretch(double start, double end, int side)
    {
        if (start == end)
            return (0, 0);
        var near = Beyond(start, side);
        if (double.IsInfinity(end) || end == 0)
            return (near.First, near.Second);
        var far = Beyond(end, side);
        return (near.First - far.First, near.Second - far.Second - 2 * Math.Abs(end - start) * far.First);
    }

    /// <summary>The chance of a total on one side of an amount, and two moments of its distance.</summary>
    private (double Chance, double First, double Second) Beyond(double amount, int side)
    {
        double x = amount / _scale;
        double chance = 0;
        double first = 0;
        double second = 0;
        foreach (var (a, weight) in _terms)
        {
            double tail = (a, side) switch
            {
                (0, _) => side < 0 ? 1 : 0,
                (_, 1) => x == 0 ? 1 : SpecialFunctions.GammaUpperRegularized(a, x),
                _ => SpecialFunctions.GammaLowerRegularized(a, x),
            };
            double edge = a == 0 ? 0 : Math.Exp(a * Math.Log(x) - x - SpecialFunctions.GammaLn(a));
            chance += weight * tail;
            first += weight * (side * (a - x) * tail + edge);
            second += weight * (((a - x) * (a - x) + a) * tail + side * edge * (a - x + 1));
        }

        return (chance, first * _scale, second * _scale * _scale);
    }
}
