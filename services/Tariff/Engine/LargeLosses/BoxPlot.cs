using MathNet.Numerics.Statistics;

namespace Ratewright.Tariff.Engine;

/// <summary>The costs of the claims at one level. Quartiles are R's default, and whiskers reach 1.5 interquartile ranges.</summary>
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
    internal static BoxPlot Of(string factor, string level, double[] sorted)
    {
        double Quantile(double tau) => SortedArrayStatistics.QuantileCustom(sorted, tau, QuantileDefinition.R7);
        double lower = Quantile(0.25),
            upper = Quantile(0.75),
            reach = 1.5 * (upper - lower);
        int top = Array.FindLastIndex(sorted, cost => cost <= upper + reach);
        return new BoxPlot(
            factor,
            level,
            sorted.Length,
            sorted.First(cost => cost >= lower - reach),
            lower,
            Quantile(0.5),
            upper,
            sorted[top],
            sorted[^1],
            sorted.Length - 1 - top
        );
    }
}
