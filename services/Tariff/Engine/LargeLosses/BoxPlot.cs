using MathNet.Numerics.Statistics;

namespace Ratewright.Tariff.Engine;

/// <summary>
/// The costs of the claims at one level. Quartiles are R's default, and whiskers reach 1.5 interquartile ranges.
/// </summary>
/// <param name="Factor">Empty for all claims.</param>
/// <param name="Outliers">Claims above the upper whisker.</param>
public sealed record BoxPlot(
    string Factor,
    string Level,
    int Claims,
    double LowerWhisker,
    double LowerQuartile,
    double Median,
    double UpperQuartile,
    double UpperWhisker,
    double Maximum,
    int Outliers
)
{
    private const double WhiskerReach = 1.5;

    internal static BoxPlot Of(string factor, string level, double[] sorted)
    {
        double lowerQuartile = Quantile(sorted, 0.25);
        double upperQuartile = Quantile(sorted, 0.75);
        double reach = WhiskerReach * (upperQuartile - lowerQuartile);
        int lastInside = Array.FindLastIndex(sorted, cost => cost <= upperQuartile + reach);
        return new BoxPlot(
            factor,
            level,
            Claims: sorted.Length,
            LowerWhisker: sorted.First(cost => cost >= lowerQuartile - reach),
            lowerQuartile,
            Median: Quantile(sorted, 0.5),
            upperQuartile,
            UpperWhisker: sorted[lastInside],
            Maximum: sorted[^1],
            Outliers: sorted.Length - 1 - lastInside
        );
    }

    /// <summary>The quantile of sorted values, as R defines it by default.</summary>
    internal static double Quantile(double[] sorted, double share) =>
        SortedArrayStatistics.QuantileCustom(sorted, share, QuantileDefinition.R7);
}
