using Ratewright.Portfolios;

namespace Ratewright.Frequency.Service;

/// <summary>Maps the contracts' requests to the engine's types.</summary>
internal static class Requests
{
    /// <exception cref="InputException">
    /// The request names no counts, or its settings do not suit their source.
    /// </exception>
    public static void CheckSource(this V1.FitCountLawsRequest request)
    {
        bool hasSource = request.SourceCase != V1.FitCountLawsRequest.SourceOneofCase.None;
        bool hasSegmentation = request.Segmentation is not null;
        bool hasSegment = request.Segment.Length > 0;
        bool takesPart = hasSegmentation || request.Peril.Length > 0;
        Require.That(hasSource, "table", "give a table or a portfolio_id");
        Require.That(request.Table is null || !takesPart, "table", "has no segments or perils");
        Require.That(hasSegmentation == hasSegment, "segment", "goes together with segmentation");
    }

    /// <summary>The counts of the request's peril and segment.</summary>
    public static CountSample SampleOf(this V1.FitCountLawsRequest request, Portfolio portfolio)
    {
        var segmentation = request.Segmentation?.ToDomain(portfolio);
        int[] claims = portfolio.Claims(request.Peril);
        return segmentation is null
            ? CountSample.OfRows(claims, portfolio.Exposure)
            : segmentation.Sample(request.Segment, claims, portfolio.Exposure);
    }

    public static CountSample ToDomain(this V1.CountTable table) =>
        InputException.Within("table", () =>
            CountSample.OfTable(table.Counts, table.LastIsOpen, table.HasYears ? table.Years : 1)
        );

    public static Segmentation ToDomain(this V1.Segmentation segmentation, Portfolio portfolio) =>
        InputException.Within("segmentation", () =>
        {
            var column = portfolio.Column(segmentation.Column).WithMissing(segmentation.MissingCodes);
            return new Segmentation(column, segmentation.Breaks);
        });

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
