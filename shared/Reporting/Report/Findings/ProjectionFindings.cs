using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of development and trends, in plain sentences.</summary>
internal static class ProjectionFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        if (result.Projection?.Portfolio is { } projected && projected.ProjectedCost != projected.RecordedCost)
        {
            string target = projected.HasTo ? $"{projected.To}" : projected.MeanLossDate;
            string year = target.Length > 0 ? $" to {target}" : "";
            string gap = AboveOrBelow(projected.ProjectedCost / projected.RecordedCost - 1);
            yield return $"Projected{year}, the losses are {About(projected.ProjectedCost, result.Currency)}, "
                + $"which is {gap} the incurred losses.";
        }

        // A review names these among its doubts.
        if (result.Tariff?.Review is null)
        {
            foreach (string finding in Reserve(result).Concat(Trends(result)))
                yield return finding;
        }
    }

    public static IEnumerable<string> Reserve(StudyResult result)
    {
        if (result.Projection?.ChainLadder is not { } ladder)
            yield break;
        string error = ladder.HasStandardError ? $", with a standard error of {About(ladder.StandardError, "")}" : "";
        string reserve = ladder.Method is ReservingMethod.BornhuetterFerguson or ReservingMethod.CapeCod
            ? $"The {TriangleSection.NameOf(ladder.Method)} reserve"
            : "The chain ladder reserve";
        yield return $"{reserve} is {About(ladder.Reserve, result.Currency)}{error}.";
        double[] changes = [.. ladder.Methods.Where(method => method.HasChange).Select(method => method.Change)];
        if (changes.Length > 1)
            yield return $"Depending on the reserving method, the indicated change ranges from {Change(changes.Min())} "
                + $"to {Change(changes.Max())}.";
    }

    public static IEnumerable<string> Trends(StudyResult result)
    {
        static string Observed(ObservedTrend trend)
        {
            string assumed = trend.Assumed == 0 ? "none is assumed" : $"{Change(trend.Assumed)} is assumed";
            return $"{Change(trend.Rate)} in {Words.Of(trend.Kind)} "
                + $"({Change(trend.Lower)} to {Change(trend.Upper)}; {assumed})";
        }

        if (result.Projection?.Portfolio is not { Trends.Count: > 0 } projected)
            return [];

        // Where perils have trends of their own, the portfolio as a whole has no assumed one.
        bool IsOwn(ObservedTrend trend) =>
            projected.Trends.Any(all => all.Kind == trend.Kind && all.Assumed != trend.Assumed);
        bool perilsDiffer = projected.Perils.SelectMany(peril => peril.Trends).Any(IsOwn);
        if (!perilsDiffer)
            return [$"The observed annual trend is {List(projected.Trends.Select(Observed))}."];
        return from peril in projected.Perils
            where peril.Trends.Count > 0
            select $"The observed annual trend of {peril.Peril} is {List(peril.Trends.Select(Observed))}.";
    }
}
