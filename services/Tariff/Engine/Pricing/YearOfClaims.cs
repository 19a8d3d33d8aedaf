using MathNet.Numerics.Distributions;

namespace Ratewright.Tariff.Engine;

/// <summary>A year's total cost, as compound Poisson on a portfolio's claims and before reinsurance.</summary>
/// <param name="years">The years' worth of claims that the portfolio holds.</param>
internal sealed class YearOfClaims(RatingData data, double years)
{
    public double Mean { get; } = data.Perils.Sum(peril => peril.Costs!.Amounts.Sum()) / years;

    /// <summary>The safety loading as a share of the mean.</summary>
    public double SafetyRate(SafetyPrinciple principle, double value)
    {
        if (principle == SafetyPrinciple.Proportional)
            return Require.NotNegative(value, "loadings.safety.proportional");
        Require.That(
            !data.IsSummed,
            "loadings.safety",
            "summed cells do not show the variance of claims, so only a proportional loading is possible"
        );
        double margin =
            principle == SafetyPrinciple.StandardDeviations
                ? Require.NotNegative(value, "loadings.safety.standard_deviations") * Math.Sqrt(Cumulant(2))
                : QuantileAboveMean(value);
        return margin / Mean;
    }

    /// <summary>The k-th cumulant is Σ cost^k per year.</summary>
    private double Cumulant(int order) =>
        data.Perils.Sum(peril => peril.Costs!.Amounts.Sum(amount => Math.Pow(amount, order))) / years;

    /// <summary>By the shifted gamma law with the same three cumulants.</summary>
    private double QuantileAboveMean(double level)
    {
        Require.That(level is >= 0.5 and < 1, "loadings.safety.quantile", $"must be from 0.5 up to 1, not {level}");
        double variance = Cumulant(2);
        double rate = 2 * variance / Cumulant(3);
        double shape = variance * rate * rate;
        return Math.Max(0, Gamma.InvCDF(shape, 1, level) - shape) / rate;
    }
}
