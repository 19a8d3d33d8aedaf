using MathNet.Numerics.Distributions;

namespace Ratewright.Tariff.Engine.Pricing;

/// <summary>The safety loading, as a share of a year's mean cost.</summary>
/// <param name="isSummed">The costs are the totals of summed cells.</param>
internal sealed class SafetyLoading(YearOfClaims year, bool isSummed, Calculation calculation)
{
    public double Rate(SafetyPrinciple principle, double value)
    {
        if (principle == SafetyPrinciple.Proportional)
            return Require.NotNegative(value, "loadings.safety.proportional");
        Require.That(
            !isSummed,
            "loadings.safety",
            "summed cells do not show the variance of claims, so only a proportional loading is possible"
        );
        if (year.SharedTotals is > 0 and var shared)
            calculation.Warn(
                "average_claims",
                $"{shared:N0} rows have several claims and one total. Each claim is taken at the row's average, which "
                    + "understates the variance and so the safety loading. Give a table of individual claims.",
                shared
            );
        double margin =
            principle == SafetyPrinciple.StandardDeviations
                ? Require.NotNegative(value, "loadings.safety.standard_deviations") * Math.Sqrt(year.Cumulant(2))
                : QuantileAboveMean(value);
        return margin / year.Mean;
    }

    /// <summary>By the shifted gamma distribution with the same three cumulants.</summary>
    private double QuantileAboveMean(double level)
    {
        Require.That(level is >= 0.5 and < 1, "loadings.safety.quantile", $"must be from 0.5 up to 1, not {level}");
        double variance = year.Cumulant(2);
        double rate = 2 * variance / year.Cumulant(3);
        double shape = variance * rate * rate;
        return Math.Max(0, Gamma.InvCDF(shape, 1, level) - shape) / rate;
    }
}
