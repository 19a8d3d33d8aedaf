namespace Ratewright.Tariff.Engine;

/// <summary>Reads a bonus-malus coefficient from a portfolio.</summary>
internal static class CoefficientWeights
{
    private const double IndexBase = 100;

    /// <summary>Each row's years times its coefficient, and this setting with its base made explicit.</summary>
    public static (double[] Exposure, Coefficient Settled) Weigh(
        this Coefficient coefficient,
        RatingData data,
        IEnumerable<Factor> factors,
        Calculation calculation
    )
    {
        var settled = InputException.Within("coefficient", () => Settle(coefficient, data, factors, calculation));
        var column = data.Column(coefficient.Column);
        double[] values = column.RequireNumbers();
        double unit = settled.Base!.Value;
        var weighted = new double[data.Rows];
        for (int row = 0; row < weighted.Length; row++)
            weighted[row] = data.Exposure[row] * values[column.RowCodes[row]] / unit;
        return (weighted, settled);
    }

    private static Coefficient Settle(
        Coefficient coefficient,
        RatingData data,
        IEnumerable<Factor> factors,
        Calculation calculation
    )
    {
        bool isAlsoFactor = factors.Any(factor => Level.SameName(factor.Column, coefficient.Column));
        Require.That(
            !isAlsoFactor,
            "column",
            $"'{coefficient.Column}' is also a rating factor, which would charge for the bonus-malus twice"
        );

        double[] values = data.Column(coefficient.Column).RequireNumbers();
        double least = values.Min();
        double most = values.Max();
        string range = $"'{coefficient.Column}' runs from {least} to {most}";
        bool looksLikeIndex = coefficient.Base is null && least > Coefficient.Highest;
        if (looksLikeIndex)
        {
            string message =
                $"{range}, so it is read as an index with a base of 100. Set coefficient.base to confirm that.";
            calculation.Warn("coefficient_as_index", message);
        }

        double unit = looksLikeIndex ? IndexBase : Require.Positive(coefficient.Base ?? 1, "base");
        bool areRatios = least / unit >= Coefficient.Lowest && most / unit <= Coefficient.Highest;
        Require.That(areRatios, "base", $"{range}, which are not plausible coefficients on a base of {unit}");
        return coefficient with { Base = unit };
    }
}
