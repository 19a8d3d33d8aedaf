using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>An earlier tariff on this study's portfolio.</summary>
internal static class MonitoringSection
{
    public static IEnumerable<XElement?> Of(Monitoring? monitoring)
    {
        if (monitoring is null)
            yield break;
        var factors = monitoring.Levels.GroupBy(level => level.Factor).ToArray();
        var overall = new MonitoredLevel(monitoring.Overall) { Level = "All" };
        yield return Totalled(LevelTable("Actual against expected", "Period", [.. monitoring.Periods, overall]));
        yield return LevelTable(
            "Actual against expected by cover, on the policies that hold it",
            "Cover",
            monitoring.Covers
        );
        yield return UnpricedTable(monitoring.Unpriced);
        yield return ShiftTable(monitoring.Shifts);
        yield return Charts(factors.SelectMany(factor => new[] { Ratios(factor), Shares(factor) }));
        yield return Folded(
            "Tables: actual against expected by level",
            factors.Select(factor => LevelTable(factor.Key, "Level", factor))
        );
    }

    public static IEnumerable<string> FindingsOf(Monitoring? monitoring)
    {
        if (monitoring is null)
            yield break;
        var overall = monitoring.Overall;
        List<string> ratios = [];
        if (overall.HasClaimsRatio)
            ratios.Add($"{Words.Percent(overall.ClaimsRatio)} for claim counts ({ClaimsRange(overall)})");
        if (overall.HasCostRatio)
            ratios.Add(
                $"{Words.Percent(overall.CostRatio)} for losses{(CostRange(overall) is { } range ? $" ({range})" : "")}"
            );
        yield return $"Under the monitored tariff, actual / expected is {Words.List(ratios)}.";

        if (monitoring is { HasMixEffect: true, Shifts: [var largest, ..] })
            yield return "The change in the mix of business moves the mean pure premium by "
                + $"{Words.Change(monitoring.MixEffect)}. It is largest in {largest.Factor}, "
                + $"where {Words.Percent(largest.MovedShare)} of the exposure has changed level.";
        if (monitoring.UnpricedRows > 0)
        {
            double share = monitoring.UnpricedExposure / (monitoring.UnpricedExposure + overall.Exposure);
            yield return $"That tariff cannot price {Words.Count(monitoring.UnpricedRows, "row")}, "
                + $"with {Words.Percent(share)} of the exposure.";
        }
    }

    private static string? ClaimsRange(MonitoredLevel level) =>
        level.HasClaimsRatioLower ? Words.Range(level.ClaimsRatioLower, level.ClaimsRatioUpper) : null;

    private static string? CostRange(MonitoredLevel level) =>
        level.HasCostRatioLower ? Words.Range(level.CostRatioLower, level.CostRatioUpper) : null;

    /// <summary>Of the number of claims, which is the less noisy, or else of their cost.</summary>
    private static XElement? Ratios(IGrouping<string, MonitoredLevel> factor)
    {
        static LevelFigure OfClaims(MonitoredLevel level) =>
            new(level.Level, level.Exposure, level.ClaimsRatio, (level.ClaimsRatioLower, level.ClaimsRatioUpper));

        static LevelFigure OfCost(MonitoredLevel level) =>
            new(
                level.Level,
                level.Exposure,
                level.CostRatio,
                level.HasCostRatioLower ? (level.CostRatioLower, level.CostRatioUpper) : null
            );

        MonitoredLevel[] priced = [.. factor.Where(level => level.Exposure > 0)];
        bool hasClaims = priced.Any(level => level.HasClaimsRatio);
        string title = $"Actual / expected {(hasClaims ? "claims" : "losses")} by {factor.Key}";
        var figures = hasClaims ? priced.Select(OfClaims) : priced.Select(OfCost);
        return LevelChart.Of(title, factor.Key, "Actual / expected (%)", reference: 1, figures);
    }

    private static XElement? Shares(IGrouping<string, MonitoredLevel> factor)
    {
        if (!factor.First().HasEarlierShare || factor.Count() > LevelChart.MostLevels)
            return null;
        var chart = new Chart($"Mix by {factor.Key}", factor.Key, "Exposure (%)")
        {
            Categories = [.. factor.Select(level => level.Level)],
            Baseline = 0,
        };
        chart.Add("When the tariff was built", Mark.Bars, factor.Select(level => 100 * level.EarlierShare));
        chart.Add("Now", Mark.Bars, factor.Select(level => 100 * level.Share));
        return chart.Render();
    }

    private static XElement? LevelTable(string caption, string heading, IEnumerable<MonitoredLevel> levels) =>
        Table(
            caption,
            levels,
            new(heading, row => row.Level),
            new("Exposure (policy-years)", row => row.Exposure),
            new("Actual claims", row => row.ActualClaims),
            new("Expected claims", row => row.HasExpectedClaims ? row.ExpectedClaims : null),
            new("A/E", row => row.HasClaimsRatio ? row.ClaimsRatio : null, CellStyle.Percent),
            new("95% interval", ClaimsRange),
            new("Actual losses", row => row.HasActualCost ? row.ActualCost : null),
            new("Expected losses", row => row.ExpectedCost, CellStyle.Modelled),
            new("A/E", row => row.HasCostRatio ? row.CostRatio : null, CellStyle.Percent),
            new("95% interval", CostRange)
        );

    private static XElement? ShiftTable(IEnumerable<MixShift> shifts) =>
        Table(
            "Change in the mix of business. A stability index under 0.1 is slight, and one over 0.25 is large.",
            shifts,
            new("Factor", row => row.Factor),
            new("Exposure that changed level", row => row.MovedShare, CellStyle.Percent),
            new("Stability index", row => Math.Round(row.StabilityIndex, 3))
        );

    private static XElement? UnpricedTable(IEnumerable<UnpricedRows> unpriced) =>
        Table(
            "Rows that the tariff cannot price",
            unpriced,
            new("Reason", row => row.Reason),
            new("Rows", row => row.Rows),
            new("Exposure (policy-years)", row => row.Exposure),
            new("First rows", row => string.Join(", ", row.FirstRows))
        );
}
