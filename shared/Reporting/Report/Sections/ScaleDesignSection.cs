using System.Xml.Linq;
using Ratewright.BonusMalus.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The report's part on the search for a bonus-malus scale.</summary>
internal static class ScaleDesignSection
{
    public static IEnumerable<XElement?> Of(ScaleDesign? design)
    {
        if (design is null)
            yield break;
        var best = design.Candidates[0];
        yield return E("h3", $"Scale design: {best.Name}");
        yield return Introduction(design);
        yield return Charts(Levels(best), best.HasUnreportedShare ? Frontier(design) : Errors(design));
        yield return Candidates(design);
        yield return IgnoringHunger(design);
        yield return Note("The best scale, to paste under systems in a study file:");
        yield return E("pre", AsStudyEntry(design.Best));
        yield return Folded("Table: the best scale's classes", Classes(best));
    }

    /// <summary>The share of the variance of drivers' risk factors that a scale's levels account for.</summary>
    public static double Explained(double error, ScaleDesign design) => 1 - error / design.ErrorWithoutScale;

    public static string Horizon(ScaleDesign design) =>
        design.LapseRate > 0 ? $"when {Words.Percent(design.LapseRate)} of drivers leave each year" : "in the long run";

    private static XElement Introduction(ScaleDesign design) =>
        Note(
            $"The design assumes {Words.Number(design.Frequency, 3)} accidents a year and a gamma shape of "
                + $"{Words.Number(design.Shape, 3)}, {Horizon(design)}. A scale's error is the mean squared difference "
                + "between a driver's risk factor and the premium level paid. "
                + $"With no scale it would be {Words.Number(design.ErrorWithoutScale, 3)}."
        );

    private static string AsStudyEntry(BonusMalusSystem system)
    {
        string levels = string.Join(", ", system.Levels.Select(level => $"{level:G5}"));
        return $"- name: {system.Name}\n  levels: [{levels}]\n"
            + $"  entry_class: {system.EntryClass}\n  up: [{system.Up[0]}]";
    }

    private static XElement? Levels(ScaleCandidate best)
    {
        var chart = new Chart(
            "Premium and expected cost by class, in the best scale",
            "Class, from the best",
            "Mean = 100"
        )
        {
            Categories = [.. best.Levels.Select((_, index) => $"{index + 1}")],
            Baseline = 0,
        };
        chart.Add("Premium", Mark.Bars, best.Levels.Select(level => 100 * level));
        chart.Add(
            "Expected cost (mean risk factor)",
            Mark.LineAndDots,
            best.MeanRiskFactors.Select(factor => 100 * factor)
        );
        chart.Add(
            "Premium if hunger for bonus were ignored",
            Mark.Line,
            best.IgnoringHunger?.Levels.Select(level => 100 * level) ?? []
        );
        return chart.Render();
    }

    private static XElement? Errors(ScaleDesign design)
    {
        var chart = new Chart("Each candidate's error", "Classes", "Mean squared error");
        foreach (var alike in design.Candidates.GroupBy(candidate => candidate.Up).OrderBy(alike => alike.Key))
        {
            var points = alike.Select(candidate => new Point(candidate.Classes, candidate.MeanSquaredError));
            chart.Add($"{alike.Key} up", Mark.LineAndDots, points.OrderBy(point => point.X));
        }

        return chart.Render();
    }

    private static XElement? Frontier(ScaleDesign design)
    {
        static Point Designed(ScaleCandidate candidate) =>
            new(100 * candidate.UnreportedShare, candidate.MeanSquaredError);
        static Point Naive(ScaleCandidate candidate) =>
            new(100 * candidate.IgnoringHunger.UnreportedShare, candidate.IgnoringHunger.MeanSquaredError);

        var chart = new Chart("Error against unreported accidents", "Accidents unreported (%)", "Mean squared error");
        chart.Add(
            "Efficient",
            Mark.LineAndDots,
            design.Candidates.Where(candidate => candidate.Efficient).Select(Designed)
        );
        chart.Add(
            "Other candidates",
            Mark.Dots,
            design.Candidates.Where(candidate => !candidate.Efficient).Select(Designed)
        );
        chart.Add("Designed ignoring hunger", Mark.Dots, design.Candidates.Select(Naive));
        return chart.Render();
    }

    private static XElement? Candidates(ScaleDesign design) =>
        Table(
            "Candidates, best first",
            design.Candidates,
            new("Scale", row => row.Name),
            new("Error", row => row.MeanSquaredError),
            new("Variance explained", row => Explained(row.MeanSquaredError, design), CellStyle.Percent),
            new("Accidents unreported", row => row.HasUnreportedShare ? row.UnreportedShare : null, CellStyle.Percent),
            new("Efficient", row => row.HasEfficient ? row.Efficient : null),
            new("Entry class", row => row.EntryClass),
            new("Lowest level", row => row.Levels[0], CellStyle.Percent),
            new("Highest level", row => row.Levels[^1], CellStyle.Percent)
        );

    private static XElement? IgnoringHunger(ScaleDesign design) =>
        Table(
            "Results of a design that ignores hunger for bonus",
            design.Candidates.Where(candidate => candidate.IgnoringHunger is not null),
            new("Scale", row => row.Name),
            new("Error expected", row => row.IgnoringHunger.PromisedError),
            new("Error achieved", row => row.IgnoringHunger.MeanSquaredError),
            new("Accidents unreported", row => row.IgnoringHunger.UnreportedShare, CellStyle.Percent),
            new("Mean level", row => row.IgnoringHunger.MeanLevel, CellStyle.Percent),
            new("Error once rebalanced", row => row.IgnoringHunger.RebalancedError),
            new("Error if designed for hunger", row => row.MeanSquaredError)
        );

    private static XElement? Classes(ScaleCandidate best) =>
        Table(
            "Classes",
            Enumerable.Range(0, best.Classes),
            new("Class", index => index + 1),
            new("Premium level", index => best.Levels[index], CellStyle.Percent),
            new("Drivers", index => best.Shares[index], CellStyle.Percent),
            new("Mean risk factor", index => best.MeanRiskFactors[index], CellStyle.Percent)
        );
}
