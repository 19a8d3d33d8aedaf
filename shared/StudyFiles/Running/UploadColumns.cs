using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.StudyFiles;

/// <summary>Says which of the policies' columns a study uses, and whether as levels or as numbers.</summary>
internal static class UploadColumns
{
    public static UploadHeader HeaderOf(StudySpec spec) =>
        new()
        {
            Spec = spec.Portfolio,
            LevelColumns = { Named(LevelColumns(spec)) },
            NumberColumns = { Named(NumberColumns(spec)) },
            Temporary = true,
        };

    private static bool IsNumber(Factor factor) => factor.Breaks.Count > 0 || factor.Transform != Transform.Unspecified;

    private static IEnumerable<string?> LevelColumns(StudySpec spec)
    {
        foreach (var factor in spec.Factors.Where(factor => !IsNumber(factor)))
            yield return factor.Column;

        // A banded factor splits the portfolio by its bands, so its column is not needed as levels too.
        var banded = spec.Factors.Where(factor => factor.Breaks.Count > 0).Select(factor => factor.Column);
        IEnumerable<string?> splits = [.. spec.LargeLosses?.Inliers?.Classes ?? [], spec.Frequency?.SegmentBy];
        foreach (string? column in splits.Except(banded, Level.Equality))
            yield return column;

        if (spec.Experience?.Credibility is { File.Length: 0, Observations.Count: 0 } onPortfolio)
            yield return onPortfolio.Group;
    }

    private static IEnumerable<string?> NumberColumns(StudySpec spec)
    {
        foreach (var factor in spec.Factors.Where(IsNumber))
            yield return factor.Column;
        yield return spec.Tariff?.Coefficient?.Column;
    }

    private static IEnumerable<string> Named(IEnumerable<string?> columns) =>
        columns.OfType<string>().Where(name => name.Length > 0).Distinct(Level.Equality);
}
