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
        Require.That(rate <= LargestLoading, field, $"must be a ratio, such as 0.33, not {rate}");
    }

    /// <summary>A change of the whole premium.</summary>
    public static void CheckChange(double change, string field) =>
        Require.That(
            change is > -1 and < LargestChange,
            field,
            $"must be a share of the current premium, such as 0.05, not {change}"
        );

    public static void CheckTrend(double rate, string field) =>
        Require.That(
            rate is > LowestTrend and < HighestTrend,
            field,
            $"must be an annual rate, such as 0.04, not {rate}"
        );
}
