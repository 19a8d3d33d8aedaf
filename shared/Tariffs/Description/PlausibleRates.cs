namespace Ratewright.Tariffs;

/// <summary>The bounds beyond which a rate must have been written in per cent.</summary>
internal static class PlausibleRates
{
    private const double LargestLoading = 3;
    private const double LowestTrend = -0.5;
    private const double HighestTrend = 0.9;
    private const double LargestChange = 3;

    /// <summary>Expenses, or a tax.</summary>
    public static void CheckLoading(double rate, string field)
    {
        Require.NotNegative(rate, field);
        Require.That(rate <= LargestLoading, field, $"is a ratio, such as 0.33, so {rate} cannot be meant");
    }

    /// <summary>A change of the whole premium.</summary>
    public static void CheckChange(double change, string field) =>
        Require.That(
            change is > -1 and < LargestChange,
            field,
            $"is a share of the current premium, such as 0.05, so {change} cannot be meant"
        );

    public static void CheckTrend(double rate, string field) =>
        Require.That(
            rate is > LowestTrend and < HighestTrend,
            field,
            $"is a yearly rate, such as 0.04, so {rate} cannot be meant"
        );
}
