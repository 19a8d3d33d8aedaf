using System.Numerics;
using MathNet.Numerics;

namespace Ratewright.Reinsurance.Engine;

/// <summary>The number of losses in a year: Poisson, or negative binomial if it has a shape.</summary>
public sealed record ClaimCounts(double Mean, double? Shape = null)
{
    /// <summary>P(N &gt; 0).</summary>
    internal double AnyProbability => -Exponential.MinusOne(LogNone);

    private double LogNone => Shape is { } shape ? -shape * SpecialFunctions.Log1p(Mean / shape) : -Mean;

    /// <summary>The count of the losses that are each kept with this probability.</summary>
    internal ClaimCounts Thinned(double probability) => this with { Mean = Mean * probability };

    /// <summary>The variance of the total, from the first two moments of one loss.</summary>
    internal double TotalVariance(double first, double second) =>
        Mean * second + (Shape is { } shape ? Math.Pow(Mean * first, 2) / shape : 0);

    /// <summary>E z^N − P(N = 0), which keeps its digits both when losses are very rare and when P(N = 0) underflows.</summary>
    internal Complex GenerateWithoutZero(Complex z)
    {
        if (Mean > 0.1)
        {
            var log = Shape is { } k ? -k * LogOnePlus(Mean * (1 - z) / k) : Mean * (z - 1);
            return (log.Real < -700 ? 0 : Complex.Exp(log)) - Math.Exp(LogNone);
        }

        // ln(E z^N / P(N = 0)).
        var gain = Shape is { } shape ? -shape * LogOnePlus(-Mean * z / (shape + Mean)) : Mean * z;
        var (sine, cosine) = Math.SinCos(gain.Imaginary / 2);
        double grown = Exponential.MinusOne(gain.Real);
        return Math.Exp(LogNone) * new Complex(grown - 2 * sine * sine * (grown + 1), 2 * sine * cosine * (grown + 1));
    }

    private static Complex LogOnePlus(Complex w) =>
        new(
            SpecialFunctions.Log1p(w.Real * (2 + w.Real) + w.Imaginary * w.Imaginary) / 2,
            Math.Atan2(w.Imaginary, 1 + w.Real)
        );
}
