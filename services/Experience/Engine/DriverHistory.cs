namespace Ratewright.Experience.Engine;

/// <summary>One period of a driver's history.</summary>
/// <param name="Exposure">Years on risk.</param>
/// <param name="Frequency">The a priori claims per year.</param>
public readonly record struct DriverYear(double Exposure, double Frequency, int Claims);

/// <summary>A history's totals: n years, m claims expected a priori, and x claims seen.</summary>
internal readonly record struct HistoryTotals(double Years, double Expected, int Claims)
{
    public static HistoryTotals Of(ReadOnlySpan<DriverYear> history)
    {
        HistoryTotals sum = default;
        foreach (var year in history)
            sum = new HistoryTotals(
                sum.Years + year.Exposure,
                sum.Expected + year.Exposure * year.Frequency,
                sum.Claims + year.Claims
            );
        return sum;
    }
}

/// <summary>A driver's next premium over the a priori one.</summary>
/// <param name="Credibility">The weight of the driver's own experience, from 0 to 1.</param>
/// <param name="Lower">Under Bayes, the 2.5% point of the driver's risk factor.</param>
/// <param name="Upper">Under Bayes, its 97.5% point.</param>
public sealed record DriverRating(double Relativity, double Credibility, double? Lower, double? Upper);
