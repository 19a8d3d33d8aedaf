namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// Interpolates the quantiles of a distribution whose own take a search each, too slow for millions of draws.
/// </summary>
/// <remarks>
/// The nodes are evenly spaced in √(−ln chance), which puts many near both ends. A jump is spread
/// over one cell, which holds under a thousandth of the draws.
/// </remarks>
internal sealed class QuantileTable(Severity severity)
{
    private const int Cells = 8_192;

    // The last node is exceeded with the chance e^−36.
    private const double Spacing = 6.0 / Cells;

    private readonly double[] _sizes =
    [
        .. Enumerable
            .Range(0, Cells + 1)
            .Select(node => severity.InverseSurvival(Math.Exp(-Math.Pow(node * Spacing, 2)))),
    ];

    /// <summary>The size that is exceeded with this chance.</summary>
    public double Exceeded(double chance)
    {
        double position = Math.Sqrt(-Math.Log(chance)) / Spacing;
        if (!(position < Cells))
            return severity.InverseSurvival(chance);
        int node = (int)position;
        return double.Lerp(_sizes[node], _sizes[node + 1], position - node);
    }
}
