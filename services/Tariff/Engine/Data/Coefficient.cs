namespace Ratewright.Tariff.Engine;

/// <summary>The bonus-malus coefficient that multiplies a tariff.</summary>
/// <param name="Base">The value that means 1. Default: 1, or 100 if every value is above 10.</param>
/// <param name="Offset">
/// Fit with the coefficient as an offset, so that factors do not charge for what it already does.
/// </param>
public sealed record Coefficient(string Column, double? Base = null, bool Offset = false)
{
    /// <summary>The lowest coefficient that can be meant as a ratio.</summary>
    internal const double Lowest = 0.05;

    /// <summary>The highest.</summary>
    internal const double Highest = 10;

    private const double IndexBase = 100;

    /// <summary>Each row's years times its coefficient, and this setting with its base made explicit.</summary>
    internal (double[] Exposure, Coefficient Settled) Weigh(
        RatingData data,
        IEnumerable<Factor> factors,
        Calculation calculation
    )
    {
        var settled = InputException.Within("coefficient", () => Settle(data, factors, calculation));
        var column = data.Column(Column);
        double[] values = column.RequireNumbers();
        double unit = settled.Base!.Value;
        var weighted = new double[data.Rows];
        for (int row = 0; row < weighted.Length; row++)
            weighted[row] = data.Exposure[row] * values[column.RowCodes[row]] / unit;
        return (weighted, settled);
    }

    private Coefficient Settle(RatingData data, IEnumerable<Factor> factors, Calculation calculation)
    {
        bool isAlsoFactor = factors.Any(factor => Level.SameName(factor.Column, Column));
        Require.That(
            !isAlsoFactor,
            "column",
            $"'{Column}' is also a rating factor, which would charge for the bonus-malus twice"
        );

        double[] values = data.Column(Column).RequireNumbers();
        double least = values.Min();
        double most = values.Max();
        string range = $"'{Column}' runs from {least} to {most}";
        bool looksLikeIndex = Base is null && least > Highest;
        if (looksLikeIndex)
        {
            string message = $"{range}, so 100 is taken to mean 1. Set coefficient.base to say so.";
            calculation.Warn("coefficient_as_index", message);
        }

        double unit = looksLikeIndex ? IndexBase : Require.Positive(Base ?? 1, "base");
        bool areRatios = least / unit >= Lowest && most / unit <= Highest;
        Require.That(areRatios, "base", $"{range}, which with a base of {unit} cannot be coefficients");
        return this with { Base = unit };
    }
}
