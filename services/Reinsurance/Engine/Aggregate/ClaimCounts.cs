using System.Numerics;

namespace Ratewright.Reinsurance.Engine;

/// <summary>The number of losses in a year: Poisson, or negative binomial if it has a shape.</summary>
public sealed record ClaimCounts(double Mean, double? Shape = null)
{
    // With fewer losses than this, a year without any is so likely that subtracting its chance would lose digits.
    private const double RareLosses = 0.1;
    private const double NegligibleLog = -70;

    /// <summary>P(N &gt; 0).</summary>
    internal double AnyProbability => -Exponential.MinusOne(LogNone);

    /// <summary>The squared coefficient of variation of the year's expected count.</summary>
    internal double Contagion => Shape is { } shape ? 1 / shape : 0;

    private double LogNone => LogGenerate(-1);

    /// <summary>The same distribution with its mean multiplied, as when each loss is kept with a probability.</summary>
    internal ClaimCounts Times(double factor) => this with { Mean = Mean * factor };

    /// <summary>The variance of the total, from the first two moments of one loss.</summary>
    internal double TotalVariance(double first, double second) =>
        Mean * second + (Shape is { } shape ? Math.Pow(Mean * first, 2) / shape : 0);

    /// <summary>ln E (1 + gain)^N; possibly infinite.</summary>
    internal double LogGenerate(double gain)
    {
        if (Shape is not { } shape)
            return Mean * gain;
        double used = Mean * gain / shape;
        return used < 1 ? -shape * Logarithm.OnePlus(-used) : double.PositiveInfinity;
    }

    /// <summary>
    /// The distribution whose chance of n losses is in proportion to P(N = n) × weight^n. Its mean may be infinite.
    /// </summary>
    internal ClaimCounts Weighted(double weight) => Times(weight / Math.Max(0, 1 - Contagion * Mean * (weight - 1)));

    /// <summary>
    /// E z^N − P(N = 0), which keeps its digits both when losses are very rare and when P(N = 0) underflows.
    /// </summary>
    internal Func<Complex, Complex> GeneratingFunctionWithoutZero()
    {
        double none = Math.Exp(LogNone);
        Complex OfCommonLosses(Complex z)
        {
            var log = Shape is { } shape ? -shape * LogOnePlus(Mean / shape * (1 - z)) : Mean * (z - 1);
            return (log.Real < NegligibleLog ? 0 : Complex.Exp(log)) - none;
        }

        Complex OfRareLosses(Complex z)
        {
            var logOverNone = Shape is { } shape ? -shape * LogOnePlus(-Mean / (shape + Mean) * z) : Mean * z;
            return none * ExpMinusOne(logOverNone);
        }

        return Mean > RareLosses ? OfCommonLosses : OfRareLosses;
    }

    private static Complex LogOnePlus(Complex w)
    {
        double squaredSizeLessOne = w.Real * (2 + w.Real) + w.Imaginary * w.Imaginary;
        return new(Logarithm.OnePlus(squaredSizeLessOne) / 2, Math.Atan2(w.Imaginary, 1 + w.Real));
    }

    private static Complex ExpMinusOne(Complex w)
    {
        var (sine, cosine) = Math.SinCos(w.Imaginary / 2);
        double grown = Exponential.MinusOne(w.Real);
        return new(grown - 2 * sine * sine * (grown + 1), 2 * sine * cosine * (grown + 1));
    }
}
