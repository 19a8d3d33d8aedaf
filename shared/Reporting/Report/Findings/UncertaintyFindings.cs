using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What could make the indicated rate change wrong, in plain sentences, the gravest first.</summary>
internal static class UncertaintyFindings
{
    private const int WarningsQuoted = 3;

    /// <param name="result">One with a rate review.</param>
    public static IEnumerable<string> Of(StudyResult result)
    {
        var review = result.Tariff.Review;
        var warnings = Findings.Warnings(result, WarningRank.MayChangePrice).Select(entry => entry.Warning).ToArray();
        var gravest = warnings
            .Where(warning => WarningCatalogue.Of(warning.Code).IsGrave)
            .Take(WarningsQuoted)
            .ToArray();
        foreach (var warning in gravest)
            yield return warning.Message;

        yield return SamplingError(review);
        foreach (string finding in OfProjection(result))
            yield return finding;
        if (review.DoubleLift is { Bands.Count: > 1 } lift)
            yield return ReviewFindings.Lift(lift);

        int others = warnings.Length - gravest.Length;
        if (others > 0)
            yield return $"{Count(others, gravest.Length > 0 ? "other warning" : "warning")} below may affect prices.";
    }

    private static string SamplingError(RateReview review) =>
        review.HasChangeLower
            ? $"Random variation in the claims gives the indicated change a {ReviewFindings.Range(review)}. "
                + "That assumes that the development factors, trends and loadings are right."
            : "The data are aggregated and do not show how claims vary, so the indicated change has no interval.";

    private static IEnumerable<string> OfProjection(StudyResult result)
    {
        var review = result.Tariff.Review;
        if (review.HasChangeWithHigherTrend)
            yield return "With a loss trend 1% a year higher, the indicated change would be "
                + $"{Change(review.ChangeWithHigherTrend)}.";

        var projected = result.Projection?.Portfolio;
        if (projected is null || projected.ProjectedCost == projected.RecordedCost)
            yield return "No development or trend is applied: incurred losses are taken as ultimate, "
                + "and as being at the cost level of the period priced.";
        foreach (string finding in ProjectionFindings.Trends(result).Concat(ProjectionFindings.Reserve(result)))
            yield return finding;
    }
}
