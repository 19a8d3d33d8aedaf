using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class LargeLossSection
{
    public static IEnumerable<XElement?> Of(LargeLosses? losses, string currency)
    {
        if (losses is null)
            yield break;
        string unit = Words.In(currency);
        var boxes = losses
            .BoxPlots.GroupBy(box => box.Factor)
            .Where(factor => factor.Key.Length > 0 || losses.BoxPlots.Count == 1)
            .Select(factor => Boxes(factor, unit))
            .ToArray();
        yield return Charts([Classes(losses.Inliers, unit), .. Tail(losses.Tail, unit), .. boxes.Take(2)]);
        yield return Table(
            "Capping keeps the total: the excess returns as a load on every premium",
            losses.Excess > 0 ? [losses] : [],
            "total_cost",
            "capped_cost",
            "excess",
            "load%",
            "capped_claims"
        );
        yield return Table(
            "The generalised Pareto tail",
            [losses.Tail],
            "threshold",
            "claims",
            "shape",
            "shape_standard_error=Its standard error",
            "scale",
            "scale_standard_error=Its standard error"
        );
        yield return Behind("Charts: more box plots", Charts(boxes.Skip(2)));
        yield return Behind(
            "Tables: classes, inliers and thresholds",
            Table(
                "Classes",
                losses.Inliers?.Classes ?? [],
                "rank",
                "name=Class",
                "pure_premium",
                "standard_error",
                "index%",
                "variance_limit",
                "flagged",
                "threshold",
                "unresolved",
                "merge_with",
                "pure_premium_after",
                "rank_after"
            ),
            Table("Inliers", losses.Inliers?.Flagged ?? [], "class_name=Class", "row", "policy_id", "cost"),
            Table(
                "The tail from other thresholds",
                losses.Tail?.Thresholds ?? [],
                "threshold",
                "claims",
                "mean_excess",
                "shape",
                "shape_standard_error=Its standard error",
                "modified_scale"
            )
        );
    }

    private static XElement? Classes(Inliers? inliers, string unit) =>
        inliers is not { Classes.Count: <= 100 }
            ? null
            : new Chart("Class premiums before and after capping", "Class, by rank", $"{unit} per year")
            {
                Categories = [.. inliers.Classes.Select(entry => entry.Name)],
                Baseline = 0,
            }
                .Add("Before", Mark.Bars, inliers.Classes.Select(entry => entry.PurePremium))
                .Add(
                    "After the cap and the inliers' thresholds",
                    Mark.Bars,
                    inliers.Classes.Select(entry => entry.PurePremiumAfter)
                )
                .Render();

    private static XElement?[] Tail(Tail? tail, string unit) =>
        tail is null
            ? []
            :
            [
                new Chart(
                    $"The tail above {Words.Number(tail.Threshold)}",
                    $"Claim ({unit}), log scale",
                    "Tail claims this large (%)"
                )
                {
                    LogX = true,
                    LogY = true,
                }
                    .Add(
                        "Observed",
                        Mark.Dots,
                        tail.Points.Select(point => new Point(point.Amount, 100 * point.Observed))
                    )
                    .Add(
                        "Generalised Pareto",
                        Mark.Line,
                        tail.Points.Select(point => new Point(point.Amount, 100 * point.Fitted))
                    )
                    .Render(),
                new Chart(
                    "Mean excess: straight above a good threshold",
                    $"Threshold ({unit})",
                    $"Mean excess ({unit})"
                )
                {
                    Baseline = 0,
                }
                    .Add(
                        "",
                        Mark.LineAndDots,
                        tail.Thresholds.Select(trial => new Point(trial.Threshold, trial.MeanExcess))
                    )
                    .Render(),
                new Chart(
                    "Tail shape: steady above a good threshold",
                    $"Threshold ({unit}), log scale",
                    "Shape, with its 95% interval"
                )
                {
                    LogX = true,
                    Baseline = 0,
                }
                    .Add(
                        "",
                        Mark.Dots,
                        tail.Thresholds.Select(trial => new Point(
                            trial.Threshold,
                            trial.Shape,
                            (
                                trial.Shape - 1.96 * trial.ShapeStandardError,
                                trial.Shape + 1.96 * trial.ShapeStandardError
                            )
                        ))
                    )
                    .Render(),
            ];

    private static XElement? Boxes(IGrouping<string, BoxPlot> factor, string unit) =>
        new Chart($"Claim costs{(factor.Key.Length > 0 ? $" by {factor.Key}" : "")}", factor.Key, $"Claim ({unit})")
        {
            Categories = [.. factor.Select(box => box.Level.Length > 0 ? box.Level : "All claims")],
            LogY = true,
        }
            .Add(
                "Quartiles and whiskers",
                Mark.Dots,
                factor.Select(
                    (box, i) =>
                        new Point(
                            i,
                            box.Median,
                            (box.LowerWhisker, box.UpperWhisker),
                            (box.LowerQuartile, box.UpperQuartile)
                        )
                )
            )
            .Add("Largest claim", Mark.Dots, factor.Select(box => box.Maximum))
            .Render();
}
