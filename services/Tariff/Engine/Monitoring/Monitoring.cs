namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Actual against expected on some rows, with 95% intervals.</summary>
/// <param name="Factor">Empty for all the rows, and for a period.</param>
/// <param name="Exposure">The years on risk that were priced.</param>
/// <param name="ExpectedCost">The pure premiums.</param>
internal sealed record MonitoredLevel(
    string Factor,
    string Level,
    double Exposure,
    double ActualClaims,
    double? ExpectedClaims,
    double? ClaimsRatioLower,
    double? ClaimsRatioUpper,
    double? ActualCost,
    double ExpectedCost,
    double? CostRatioLower,
    double? CostRatioUpper
)
{
    /// <summary>Of all the exposure, priced or not.</summary>
    public double? Share { get; init; }

    /// <summary>In the tariff's own portfolio.</summary>
    public double? EarlierShare { get; init; }

    public double? ClaimsRatio => ExpectedClaims > 0 ? ActualClaims / ExpectedClaims : null;

    public double? CostRatio => ExpectedCost > 0 ? ActualCost / ExpectedCost : null;
}

/// <summary>The rows that a tariff refuses for one reason.</summary>
/// <param name="FirstRows">By their place among the rows used, from 1.</param>
internal sealed record UnpricedRows(string Reason, int Rows, double Exposure, IReadOnlyList<int> FirstRows);

/// <summary>How a tariff fares on a later portfolio.</summary>
/// <param name="MixEffect">The mean pure premium over that of the tariff's own portfolio, less 1.</param>
internal sealed record Monitoring(
    MonitoredLevel Overall,
    IReadOnlyList<MonitoredLevel> Periods,
    IReadOnlyList<MonitoredLevel> Levels,
    double? MixEffect,
    IReadOnlyList<MixShift> Shifts,
    int UnpricedRows,
    double UnpricedExposure,
    double UnpricedCost,
    IReadOnlyList<UnpricedRows> Unpriced
)
{
    /// <summary>Each peril on its holders; empty with one peril.</summary>
    public IReadOnlyList<MonitoredLevel> Covers { get; init; } = [];
}
