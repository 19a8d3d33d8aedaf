using System.Xml.Linq;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>
/// A picture of each term of one peril's GLMs: its relativities, and the observed against the fitted.
/// </summary>
internal static class TermCharts
{
    // Beyond this ratio of the highest relativity to the lowest, the axis is logarithmic.
    private const double WidestPlainRange = 6;

    /// <summary>The components' charts of one factor stand together. Places are left to the maps.</summary>
    public static IEnumerable<XElement?> Of(IEnumerable<ComponentFit> components) =>
        from component in components
        from term in component.Terms
        where !term.Levels.Any(level => level.HasLatitude)
        group (Component: component, Term: term) by term.Name into sameName
        from shown in sameName
        select ChartOf(shown.Component, shown.Term);

    public static XElement? Importance(ComponentFit component)
    {
        TermFit[] terms = [.. component.Terms.OrderByDescending(term => term.Importance).Take(LevelChart.MostLevels)];
        if (terms.Length < 2 || terms[0].Importance == 0)
            return null;
        var chart = new Chart(
            $"{GlmSection.Title(component)}: importance of each term",
            "",
            "Share of the variation (%)"
        )
        {
            Categories = [.. terms.Select(term => term.Name)],
            Baseline = 0,
        };
        return chart.Add("", Mark.Bars, terms.Select(term => 100 * term.Importance)).Render();
    }

    private static XElement? ChartOf(ComponentFit component, TermFit term)
    {
        string title = $"{GlmSection.Title(component)}: {term.Name}";
        if (term.Columns.Count > 0)
            return HeatMap.Of(title, term);
        if (term.Curve.Count > 0)
            return Draw(
                $"{title}, relative to its median",
                component,
                $"{term.Name}, mean of each band",
                Mark.LineAndDots,
                [.. term.Curve.Select(BandOf)]
            );
        if (term.Levels.Any(level => level.HasFrom))
            return Draw(
                title,
                component,
                $"{term.Name}, start of each band",
                Mark.Steps,
                [.. term.Levels.Select(BandOf)]
            );

        var exposed = term.Levels.Index().Where(level => level.Item.Exposure > 0);
        var largest = exposed.OrderByDescending(level => level.Item.Exposure).Take(LevelChart.MostLevels);
        Band[] bands = [.. largest.OrderBy(level => level.Index).Select(level => BandOf(level.Item))];
        string cut = term.Levels.Count > LevelChart.MostLevels ? $" (its {bands.Length} largest levels)" : "";
        return bands.Length < 2 ? null : Draw(title + cut, component, term.Name, Mark.Dots, bands);
    }

    private static Band BandOf(LevelFit level) =>
        new(
            level.HasFrom ? $"{level.From:G6}" : level.Level,
            level.Relativity,
            level.HasLower ? (level.Lower, level.Upper) : null,
            level.Exposure,
            level.Actual,
            level.Expected
        );

    private static Band BandOf(CurvePoint point) =>
        new(
            Words.Number(point.Value, 3),
            point.Relativity,
            point.HasLower ? (point.Lower, point.Upper) : null,
            point.Exposure,
            point.Actual,
            point.Expected
        );

    private static XElement? Draw(string title, ComponentFit component, string factor, Mark mark, Band[] bands)
    {
        var chart = new Chart(title, factor, "Relativity")
        {
            Categories = [.. bands.Select(band => band.Name)],
            Baseline = 1,
            LogY = bands.Max(band => band.Relativity) > WidestPlainRange * bands.Min(band => band.Relativity),
            Backdrop = (
                component.Response == Response.Severity ? "Claims" : "Exposure",
                [.. bands.Select(band => band.Exposure)]
            ),
        };
        chart.Add("Relativity", mark, bands.Select((band, place) => new Point(place, band.Relativity, band.Interval)));

        // A result stored by an earlier release has no experience along its slopes.
        double expected = bands.Sum(band => band.Expected);
        if (expected == 0)
            return chart.Render();

        // The averages are scaled so that the fitted ones have the mean of the relativities.
        double scale = bands.Sum(band => band.Exposure * band.Relativity) / expected;
        IEnumerable<Point> Averages(Func<Band, double> total) =>
            from entry in bands.Index()
            where entry.Item.Exposure > 0
            select new Point(entry.Index, scale * total(entry.Item) / entry.Item.Exposure);
        return chart
            .Add("Observed average", Mark.Dots, Averages(band => band.Actual))
            .Add("Fitted average", Mark.Line, Averages(band => band.Expected))
            .Render();
    }

    private sealed record Band(
        string Name,
        double Relativity,
        (double Low, double High)? Interval,
        double Exposure,
        double Actual,
        double Expected
    );
}
