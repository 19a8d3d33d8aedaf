using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class LargeLossSection
{
    private const int OpenBoxCharts = 2;
    private const int MostChartedClasses = 100;

    public static IEnumerable<XElement?> Of(LargeLosses? losses, string currency)
    {
        if (losses is null)
            yield break;
        string unit = Words.In(currency);

        // The box of all claims is drawn only if no factor has any.
        var boxes = losses
            .BoxPlots.GroupBy(box => box.Factor)
            .Where(factor => factor.Key.Length > 0 || losses.BoxPlots.Count == 1)
            .Select(factor => Boxes(factor, unit))
            .ToArray();
        XElement?[] tailCharts = losses.Tail is { } tail
            ? [Survival(tail, unit), MeanExcess(tail, unit), Shapes(tail, unit)]
            : [];
        yield return Charts([Classes(losses.Inliers, unit), .. tailCharts, .. boxes.Take(OpenBoxCharts)]);
        yield return losses.Excess > 0 ? CappingTable(losses) : null;
        yield return losses.Tail is null ? null : TailTable("The generalised Pareto tail", losses.Tail);
        yield return PerilTable(losses.Perils);
        foreach (var peril in losses.Perils.Where(peril => peril.Tail is not null))
            yield return TailTable($"The tail of {peril.Peril} alone", peril.Tail);
        yield return Folded("Charts: more box plots", Charts(boxes.Skip(OpenBoxCharts)));
        yield return Folded(
            "Tables: classes, inliers and thresholds",
            ClassTable(losses.Inliers?.Classes ?? []),
            InlierTable(losses.Inliers?.Flagged ?? []),
            ThresholdTable(losses.Tail?.Thresholds ?? [])
        );
    }

    private static XElement? CappingTable(LargeLosses losses) =>
        Table<LargeLosses>(
            "The excess over the cap is spread back as a load on every premium",
            [losses],
            new("Total losses", row => row.TotalCost),
            new("Capped losses", row => row.CappedCost),
            new("Excess", row => row.Excess),
            new("Large-loss load", row => row.Load, CellStyle.Percent),
            new("Capped claims", row => row.CappedClaims)
        );

    private static XElement? PerilTable(IEnumerable<PerilLargeLosses> perils) =>
        Table(
            "Each peril's excess is spread back as a load on its own premiums",
            perils,
            new("Peril", row => row.Peril),
            new("Cap", row => row.HasCap ? row.Cap : null),
            new("Total losses", row => row.TotalCost),
            new("Excess", row => row.Excess),
            new("Large-loss load", row => row.Load, CellStyle.Percent),
            new("Capped claims", row => row.CappedClaims)
        );

    private static XElement? TailTable(string caption, Tail tail) =>
        Table<Tail>(
            caption,
            [tail],
            new("Threshold", row => row.Threshold),
            new("Claims", row => row.Claims),
            new("Of which censored", row => row.CensoredClaims > 0 ? row.CensoredClaims : null),
            new("Shape", row => row.Shape, CellStyle.Modelled),
            new("Standard error", row => row.HasShapeStandardError ? row.ShapeStandardError : null),
            new("Scale", row => row.Scale, CellStyle.Modelled),
            new("Standard error", row => row.HasScaleStandardError ? row.ScaleStandardError : null, CellStyle.Modelled)
        );

    private static XElement? ClassTable(IEnumerable<InlierClass> classes) =>
        Table(
            "Classes",
            classes,
            new("Rank", row => row.Rank),
            new("Class", row => row.Name),
            new("Pure premium", row => row.PurePremium),
            new("Standard error", row => row.StandardError),
            new("Index", row => row.Index, CellStyle.Percent),
            new("Variance limit", row => row.HasVarianceLimit ? row.VarianceLimit : null),
            new("Flagged", row => row.Flagged),
            new("Threshold", row => row.HasThreshold ? row.Threshold : null),
            new("Unresolved", row => row.Unresolved),
            new("Merge with", row => row.MergeWith),
            new("Pure premium after capping", row => row.PurePremiumAfter),
            new("Rank after capping", row => row.RankAfter)
        );

    private static XElement? InlierTable(IEnumerable<FlaggedRow> flagged) =>
        Table(
            "Inliers: losses that are large for their class",
            flagged,
            new("Class", row => row.ClassName),
            new("Row", row => row.Row),
            new("Policy id", row => row.PolicyId),
            new("Loss", row => row.Cost)
        );

    private static XElement? ThresholdTable(IEnumerable<ThresholdTrial> trials) =>
        Table(
            "The tail fitted at other thresholds",
            trials,
            new("Threshold", row => row.Threshold),
            new("Claims", row => row.Claims),
            new("Mean excess", row => row.MeanExcess),
            new("Shape", row => row.Shape),
            new("Standard error", row => row.HasShapeStandardError ? row.ShapeStandardError : null),
            new("Modified scale", row => row.ModifiedScale, CellStyle.Modelled)
        );

    private static XElement? Classes(Inliers? inliers, string unit)
    {
        if (inliers?.Classes is not { Count: <= MostChartedClasses } classes)
            return null;
        var chart = new Chart(
            "Pure premiums by class, before and after capping",
            "Class, by rank",
            $"{unit} per policy-year"
        )
        {
            Categories = [.. classes.Select(entry => entry.Name)],
            Baseline = 0,
        };
        chart.Add("Before", Mark.Bars, classes.Select(entry => entry.PurePremium));
        chart.Add(
            "After the cap and the inliers' thresholds",
            Mark.Bars,
            classes.Select(entry => entry.PurePremiumAfter)
        );
        return chart.Render();
    }

    private static XElement? Survival(Tail tail, string unit)
    {
        string title = $"The tail above {Words.Number(tail.Threshold)}";
        var chart = new Chart(title, $"Claim ({unit}), log scale", "Exceedance (%)") { LogX = true, LogY = true };
        chart.Add("Observed", Mark.Dots, tail.Points.Select(point => new Point(point.Amount, 100 * point.Observed)));
        chart.Add(
            "Generalised Pareto",
            Mark.Line,
            tail.Points.Select(point => new Point(point.Amount, 100 * point.Fitted))
        );
        return chart.Render();
    }

    private static XElement? MeanExcess(Tail tail, string unit)
    {
        const string Title = "Mean excess, which is linear above a suitable threshold";
        var chart = new Chart(Title, $"Threshold ({unit})", $"Mean excess ({unit})") { Baseline = 0 };
        var points = tail.Thresholds.Select(trial => new Point(trial.Threshold, trial.MeanExcess));
        return chart.Add("", Mark.LineAndDots, points).Render();
    }

    private static XElement? Shapes(Tail tail, string unit)
    {
        static Point Shape(ThresholdTrial trial)
        {
            double reach = Chart.Normal95 * trial.ShapeStandardError;
            return new Point(trial.Threshold, trial.Shape, (trial.Shape - reach, trial.Shape + reach));
        }

        const string Title = "Tail shape, which is stable above a suitable threshold";
        var chart = new Chart(Title, $"Threshold ({unit}), log scale", "Shape, with 95% interval")
        {
            LogX = true,
            Baseline = 0,
        };
        return chart.Add("", Mark.Dots, tail.Thresholds.Select(Shape)).Render();
    }

    private static XElement? Boxes(IGrouping<string, BoxPlot> factor, string unit)
    {
        static Point Box(BoxPlot box, int place) =>
            new(place, box.Median, (box.LowerWhisker, box.UpperWhisker), (box.LowerQuartile, box.UpperQuartile));

        string title = factor.Key.Length > 0 ? $"Claim costs by {factor.Key}" : "Claim costs";
        var chart = new Chart(title, factor.Key, $"Claim ({unit})")
        {
            Categories = [.. factor.Select(box => box.Level.Length > 0 ? box.Level : "All claims")],
            LogY = true,
        };
        chart.Add("Quartiles and whiskers", Mark.Dots, factor.Select(Box));
        chart.Add("Largest claim", Mark.Dots, factor.Select(box => box.Maximum));
        return chart.Render();
    }
}
