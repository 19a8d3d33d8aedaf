using MathNet.Numerics;

namespace Ratewright.Numerics;

/// <summary>Poisson counts mixed by an inverse Gaussian risk factor of mean 1.</summary>
internal static class InverseGaussianLaw
{
    // Beyond this many claims, the expansion's first omitted term is about 1e-11.
    private const int FewClaims = 200;

    /// <param name="variance">Of the risk factor.</param>
    public static double LogProbability(int claims, double mean, double variance) =>
        claims <= FewClaims ? ByRecurrence(claims, mean, variance) : ByExpansion(claims, mean, shape: 1 / variance);

    /// <summary>Willmot's recurrence, on the ratios P(k) / P(k−1).</summary>
    private static double ByRecurrence(int claims, double mean, double variance)
    {
        double spread = 1 + 2 * variance * mean;
        double root = Math.Sqrt(spread);
        double logChance = -2 * mean / (1 + root);
        double ratio = mean / root;
        for (int k = 1; k <= claims; k++)
        {
            logChance += Math.Log(ratio);
            double fromLast = 2 * variance * mean * (1 - 1.5 / (k + 1));
            double fromLastButOne = mean * mean / (k * (k + 1.0) * ratio);
            ratio = (fromLast + fromLastButOne) / spread;
        }

        return logChance;
    }

    /// <summary>The closed form, with Debye's expansion of its Bessel function K for a large order.</summary>
    /// <remarks>
    /// P(k) = mean^k / k! · √(2φ/π) · e^φ · (1 + 2·mean/φ)^(−ν/2) · K_ν(z), with φ the shape, ν = k − ½ and z² = φ(φ +
    /// 2·mean).
    /// </remarks>
    private static double ByExpansion(int claims, double mean, double shape)
    {
        double order = claims - 0.5;
        double argument = Math.Sqrt(shape) * Math.Sqrt(shape + 2 * mean);
        double radius = double.Hypot(order, argument);
        double shapeLessRadius = -(order * order + 2 * mean * shape) / (shape + radius);
        double logPower = order * (Math.Asinh(order / argument) - Logarithm.OnePlus(2 * mean / shape) / 2);

        double square = Math.Pow(order / radius, 2);
        double first = (3 - 5 * square) / 24;
        double second = (81 + square * (-462 + square * 385)) / 1_152;
        double third = (30_375 + square * (-369_603 + square * (765_765 - square * 425_425))) / 414_720;
        double series = 1 - (first - (second - third / radius) / radius) / radius;

        double logMoment = Math.Log(shape / radius) / 2 + shapeLessRadius + logPower + Math.Log(series);
        return claims * Math.Log(mean) - SpecialFunctions.FactorialLn(claims) + logMoment;
    }
}
