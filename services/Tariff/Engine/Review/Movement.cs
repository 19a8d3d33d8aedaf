namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>How the rows' premiums change. Winners pay less, and losers more; both are shares of the rows.</summary>
/// <param name="LowChange">One row in twenty is below it.</param>
/// <param name="HighChange">One row in twenty is above it.</param>
internal sealed record Movement(double Winners, double Losers, double LowChange, double MedianChange, double HighChange)
{
    /// <summary>A change smaller than this is rounding.</summary>
    internal const double Noise = 1e-9;

    /// <summary>The move from one premium of each row to another.</summary>
    internal static Movement Of(double[] premiums, double[] from)
    {
        var ratios = new double[premiums.Length];
        int winners = 0;
        int losers = 0;
        for (int i = 0; i < ratios.Length; i++)
        {
            ratios[i] = premiums[i] / from[i];
            winners += ratios[i] - 1 < -Noise ? 1 : 0;
            losers += ratios[i] - 1 > Noise ? 1 : 0;
        }

        double[] quantiles = Quantiles.Of(ratios, 0.05, 0.5, 0.95);
        return new Movement(
            Winners: (double)winners / ratios.Length,
            Losers: (double)losers / ratios.Length,
            LowChange: quantiles[0] - 1,
            MedianChange: quantiles[1] - 1,
            HighChange: quantiles[2] - 1
        );
    }
}
