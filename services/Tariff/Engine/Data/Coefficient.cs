namespace Ratewright.Tariff.Engine;

/// <summary>The bonus-malus coefficient that multiplies a tariff.</summary>
/// <param name="Base">The value that means 1. Default: 1, or 100 if every value is above 10.</param>
/// <param name="Offset">Fit with the coefficient as an offset, so that factors do not charge for what it already does.</param>
public sealed record Coefficient(string Column, double? Base = null, bool Offset = false)
{
    /// <summary>The lowest coefficient that can be meant as a ratio.</summary>
    internal const double Lowest = 0.05;

    /// <summary>The highest.</summary>
    internal const double Highest = 10;

    /// <summary>Each row's years times its coefficient, and this setting with its base made explicit.</summary>
    internal (double[] Exposure, Coefficient Settled) Weigh(
        RatingData data,
        IEnumerable<Factor> factors,
        Calculation calculation
    ) => InputException.Within("coefficient", () =>
        {
            Require.That(
                !factors.Any(factor => Level.Equality.Equals(factor.Column.Trim(), Column.Trim())),
                "column",
                $"'{Column}' is also a rating factor, which would charge for the bonus-malus twice"
            );
            var column = data.Column(Column);
            double[] values = column.RequireNumbers();
            double unit =
                Base is { } given ? Require.Positive(given, "base")
                : values.Min() > Highest ? 100
                : 1;
            if (Base is null && unit != 1)
                calculation.Warn(
                    "coefficient_as_index",
                    $"'{Column}' runs from {values.Min()} to {values.Max()}, so 100 is taken to mean 1. Set coefficient.base to say so."
                );
            Require.That(
                values.Min() / unit >= Lowest && values.Max() / unit <= Highest,
                "base",
                $"'{Column}' runs from {values.Min()} to {values.Max()}, which with a base of {unit} cannot be coefficients"
            );
            return (
                (double[])[.. data.Exposure.Select((years, row) => years * values[column.Codes[row]] / unit)],
                this with
                {
                    Base = unit,
                }
            );
        });
}
