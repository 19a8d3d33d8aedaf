namespace Ratewright.Reinsurance.Engine;

/// <summary>The accuracy that is promised, and the warning when a figure may fall short of it.</summary>
internal static class Accuracy
{
    /// <summary>The share by which a premium or a standard deviation may be off.</summary>
    public const double OfMoments = 0.002;

    /// <summary>
    /// A lattice is refined until an error is this share of what is allowed, since the error is only an estimate.
    /// </summary>
    public const double Margin = 0.05;

    private const double OfQuantiles = 0.005;

    /// <summary>The amount by which a quantile may be off.</summary>
    public static double OfQuantile(double quantile, double? standardDeviation) =>
        Math.Min(OfQuantiles * quantile, OfMoments * standardDeviation ?? double.PositiveInfinity);

    /// <param name="subject">Whose figures they are, such as "layer 'upper'".</param>
    public static void Check(Risk risk, string subject, Calculation calculation)
    {
        if (Shortfalls(risk) is { } shortfalls)
            calculation.Warn(
                "numerical_error",
                $"The figures of {subject} are approximate, since they are computed on a grid: {shortfalls}."
            );
    }

    /// <summary>The figures that may be further off than promised, in words; null if there is none.</summary>
    public static string? Shortfalls(Risk risk)
    {
        if (risk.NumericalError is not { } error)
            return null;

        double deviation = risk.StandardDeviation ?? double.PositiveInfinity;
        Figure[] figures =
        [
            new("mean", risk.Mean, error.Mean, OfMoments * risk.Mean),
            new("standard deviation", deviation, error.StandardDeviation, OfMoments * deviation),
            new("value at risk", risk.ValueAtRisk, error.ValueAtRisk, OfQuantile(risk.ValueAtRisk, deviation)),
            new("tail value at risk", risk.TailValueAtRisk, error.TailValueAtRisk, OfQuantiles * risk.TailValueAtRisk),
        ];
        Figure[] inaccurate = Array.FindAll(figures, figure => figure.Error > figure.Allowed);
        return inaccurate.Length > 0 ? string.Join(", and ", inaccurate.Select(Describe)) : null;
    }

    private static string Describe(Figure figure) =>
        $"the {figure.Name} of {Amount(figure.Value)} may be off by {Amount(figure.Error)}";

    private static string Amount(double amount) => amount >= 100 ? $"{amount:N0}" : $"{amount:G3}";

    /// <param name="Allowed">The largest error that is within the promise.</param>
    private sealed record Figure(string Name, double Value, double Error, double Allowed);
}
