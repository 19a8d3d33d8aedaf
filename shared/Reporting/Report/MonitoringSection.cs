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
        yield return E(
            "div.totalled",
            LevelTable("Actual against expected", "Period", [.. monitoring.Periods, overall])
        );
        yield return LevelTable("Actual against expected by cover, each on its holders", "Cover", monitoring.Covers);
        yield return UnpricedTable(monitoring.Unpriced);
        yield return ShiftTable(monitoring.Shifts);
        yield return Charts(factors.SelectMany(factor => new[] { Ratios(factor), Shares(factor) }));
        yield return Behind(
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
            ratios.Add($"{Words.Percent(overall.ClaimsRatio)} in number ({ClaimsRange(overall)})");
        if (overall.HasCostRatio)
            ratios.Add(
                $"{Words.Percent(overall.CostRatio)} in cost{(CostRange(overall) is { } range ? $" ({range})" : "")}"
            );
        yield return $"Against what the monitored tariff expects, the claims are {Words.List(ratios)}.";

        if (monitoring is { HasMixEffect: true, Shifts: [var largest, ..] })
            yield return $"The shift in the mix moves the mean pure premium by {Words.Change(monitoring.MixEffect)}. "
                + $"It is largest in {largest.Factor}, where {Words.Percent(largest.MovedShare)} of the exposure has "
                + "moved.";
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
        string title = $"Actual over expected {(hasClaims ? "claims" : "cost")} by {factor.Key}";
        var figures = hasClaims ? priced.Select(OfClaims) : priced.Select(OfCost);
        return LevelChart.Of(title, factor.Key, "Actual over expected (%)", reference: 1, figures);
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
            new("Years", row => row.Exposure),
            new("Claims", row => row.ActualClaims),
            new("Expected", row => row.HasExpectedClaims ? row.ExpectedClaims : null),
            new("Ratio", row => row.HasClaimsRatio ? row.ClaimsRatio : null, CellStyle.Percent),
            new("95% interval", ClaimsRange),
            new("Cost", row => row.HasActualCost ? row.ActualCost : null),
            new("Expected cost", row => row.ExpectedCost, CellStyle.Modelled),
            new("Ratio", row => row.HasCostRatio ? row.CostRatio : null, CellStyle.Percent),
            new("95% interval", CostRange)
        );

    private static XElement? ShiftTable(IEnumerable<MixShift> shifts) =>
        Table(
            "The shift in the mix. An index under 0.1 is slight, and one over 0.25 is large.",
            shifts,
            new("Factor", row => row.Factor),
            new("Exposure moved", row => row.MovedShare, CellStyle.Percent),
            new("Stability index", row => Math.Round(row.StabilityIndex, 3))
        );

    private static XElement? UnpricedTable(IEnumerable<UnpricedRows> unpriced) =>
        Table(
            "Rows that the tariff cannot price",
            unpriced,
            new("Reason", row => row.Reason),
            new("Rows", row => row.Rows),
            new("Years", row => row.Exposure),
            new("First rows", row => string.Join(", ", row.FirstRows))
        );
}
