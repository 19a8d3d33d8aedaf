namespace Ratewright.Reinsurance.Engine;

/// <summary>The chance that a year's total exceeds an amount.</summary>
public sealed record Exceedance(double Amount, double Probability);

/// <summary>A year's total, summarised.</summary>
/// <param name="StandardDeviation">Null if infinite.</param>
/// <param name="TailValueAtRisk">The mean of the quantiles above the value at risk.</param>
public sealed record Risk(double Mean, double? StandardDeviation, double ValueAtRisk, double TailValueAtRisk)
{
    public NumericalError? NumericalError { get; init; }

    internal static Risk Of(Estimate mean, Estimate deviation, Estimate valueAtRisk, Estimate tailValueAtRisk) =>
        new(
            mean.Value,
            double.IsFinite(deviation.Value) ? deviation.Value : null,
            valueAtRisk.Value,
            tailValueAtRisk.Value
        )
        {
            NumericalError = new(mean.Error, deviation.Error, valueAtRisk.Error, tailValueAtRisk.Error),
        };

    /// <summary>The risk of a share of the total.</summary>
    internal Risk Times(double share) =>
        new(share * Mean, share * StandardDeviation, share * ValueAtRisk, share * TailValueAtRisk)
        {
            NumericalError = NumericalError is { } error
                ? new(
                    share * error.Mean,
                    share * error.StandardDeviation,
                    share * error.ValueAtRisk,
                    share * error.TailValueAtRisk
                )
                : null,
        };
}

/// <summary>How far each computed figure may be from the model's exact one, in money.</summary>
public sealed record NumericalError(double Mean, double StandardDeviation, double ValueAtRisk, double TailValueAtRisk);
