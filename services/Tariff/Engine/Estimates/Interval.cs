using MathNet.Numerics.Distributions;

namespace Ratewright.Tariff.Engine;

/// <summary>A 95% interval.</summary>
internal readonly record struct Interval(double Lower, double Upper)
{
    /// <summary>Standard errors on each side of a normal estimate.</summary>
    public const double Normal95 = 1.959963984540054;

    private const double Tail = 0.025;

    /// <summary>From this shape, Wilson and Hilferty's cube root gives a gamma quantile to seven digits.</summary>
    private const double LargeShape = 10_000;

    /// <summary>The interval of a total's mean, which is skewed while a few claims make up much of it.</summary>
    /// <remarks>
    /// Source: Fay and Feuer (1997), Statistics in Medicine 16, for a weighted sum of Poisson counts. Each end is a
    /// quantile of the gamma distribution with the total's mean and variance, the upper one with one more claim. For a
    /// count this is the exact Poisson interval.
    /// </remarks>
    /// <param name="nextClaim">
    /// The size of that claim, taken from all the rows, so that a part without claims has an interval too.
    /// </param>
    public static Interval Of(Tally tally, double nextClaim) =>
        new(Quantile(tally, Tail), Quantile(tally + Tally.Of(nextClaim, 1), 1 - Tail));

    public Interval Over(double divisor) => new(Lower / divisor, Upper / divisor);

    private static double Quantile(Tally tally, double level)
    {
        if (!(tally.Sum > 0))
            return 0;
        double shape = tally.Sum / tally.TypicalClaim;
        if (shape < LargeShape)
            return tally.TypicalClaim * Gamma.InvCDF(shape, 1, level);
        double variance = 1 / (9 * shape);
        return tally.Sum * Math.Pow(1 - variance + Normal.InvCDF(0, 1, level) * Math.Sqrt(variance), 3);
    }
}
