using Ratewright.Portfolios;

namespace Ratewright.Frequency.Service;

/// <summary>Maps the contracts' requests to the engine's types.</summary>
internal static class Requests
{
    public static CountSample ToDomain(this V1.CountTable table) =>
        InputException.Within("table", () =>
            CountSample.OfTable(table.Counts, table.LastIsOpen, table.HasYears ? table.Years : 1)
        );

    public static Segmentation ToDomain(this V1.Segmentation segmentation, Portfolio portfolio) =>
        InputException.Within("segmentation", () =>
            new Segmentation(portfolio.Column(segmentation.Column), segmentation.Breaks)
        );

    public static DepoidRule[]? ToDomain(this V1.DepoidRule? rule) =>
        rule switch
        {
            null => null,
            { Preset: V1.DepoidPreset.Unspecified, HasIntercept: true, HasSlope: true } =>
            [
                new DepoidRule("custom", rule.Intercept, rule.Slope),
            ],
            { Preset: V1.DepoidPreset.Provinces, HasIntercept: false, HasSlope: false } => [DepoidRule.Provinces],
            { Preset: V1.DepoidPreset.Paris, HasIntercept: false, HasSlope: false } => [DepoidRule.Paris],
            _ => throw new InputException("depoid", "give a preset, or else both intercept and slope"),
        };
}
