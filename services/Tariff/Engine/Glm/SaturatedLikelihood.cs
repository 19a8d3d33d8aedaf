using MathNet.Numerics;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// The log-likelihood of a row that is fitted exactly. That of a fit is this less deviance / (2 · dispersion).
/// </summary>
internal static class SaturatedLikelihood
{
    // With more claims than this behind a Tweedie total, the saddlepoint limit replaces the series.
    private const double ManyClaims = 1e4;

    /// <param name="observed">Above 0; a row without a claim gives 0.</param>
    public static double Of(Family family, double observed, double exposure, double dispersion)
    {
        if (family.Shape is { } shape)
            return MixingLaw.LogNegativeBinomial((int)observed, observed, shape);
        if (family.IsOfCounts)
            return MixingLaw.Poisson.LogProbability((int)observed, observed);

        double rate = observed / exposure;
        return family.IsGamma
            ? exposure * OfGamma(rate, 1 / dispersion)
            : OfTweedie(rate, family.Power, dispersion / exposure);
    }

    private static double OfGamma(double amount, double shape) =>
        shape * Math.Log(shape) - shape - SpecialFunctions.GammaLn(shape) - Math.Log(amount);

    /// <summary>A Poisson number of gamma amounts (Dunn and Smyth, 2005).</summary>
    private static double OfTweedie(double rate, double power, double dispersion)
    {
        double meanClaims = Math.Pow(rate, 2 - power) / (dispersion * (2 - power));
        if (meanClaims > ManyClaims)
            return -(Math.Log(2 * Math.PI * dispersion) + power * Math.Log(rate)) / 2;

        double claimShape = (2 - power) / (power - 1);
        double meanShape = meanClaims * claimShape;
        double LogTerm(int claims) =>
            MixingLaw.Poisson.LogProbability(claims, meanClaims)
            + claims * claimShape * Math.Log(meanShape)
            - meanShape
            - SpecialFunctions.GammaLn(claims * claimShape);

        // The terms peak near the mean number of claims, and are summed relative to the largest.
        double reach = 12 + 8 * Math.Sqrt(meanClaims);
        int fewest = (int)Math.Max(1, meanClaims - reach);
        double[] logTerms = [.. Enumerable.Range(fewest, (int)(meanClaims + reach) - fewest + 1).Select(LogTerm)];
        double peak = logTerms.Max();
        return peak + Math.Log(logTerms.Sum(logTerm => Math.Exp(logTerm - peak))) - Math.Log(rate);
    }
}
