using System.Xml.Linq;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>
/// A picture of each term of one peril's GLMs. Components that share a table's levels share its chart.
/// </summary>
internal static class TermCharts
{
    // Beyond this ratio of the highest relativity to the lowest, the axis is logarithmic.
    private const double WidestPlainRange = 6;

    public static IEnumerable<XElement?> Of(IEnumerable<ComponentFit> components)
    {
        var terms = components.SelectMany(
            component => component.Terms,
            (component, term) => new Shown(component, term)
        );
        foreach (var sameName in terms.GroupBy(shown => shown.Term.Name))
        {
            foreach (var alike in sameName.GroupBy(KeyOfChart))
                yield return ChartOf([.. alike]);
        }
    }

    public static XElement? Importance(ComponentFit component)
    {
        TermFit[] terms = [.. component.Terms.OrderByDescending(term => term.Importance).Take(LevelChart.MostLevels)];
        if (terms.Length < 2 || terms[0].Importance == 0)
            return null;
        var chart = new Chart(
            $"{GlmSection.Title(component)}: what each term explains",
            "",
            "Share of the variation (%)"
        )
        {
            Categories = [.. terms.Select(term => term.Name)],
            Baseline = 0,
        };
        return chart.Add("", Mark.Bars, terms.Select(term => 100 * term.Importance)).Render();
    }

    private static bool IsMap(TermFit term) => term.Levels.Any(level => level.HasLatitude);

    private static bool IsBandedCurve(TermFit term) => term.Levels.Any(level => level.HasFrom);

    private static string KeyOfChart(Shown shown)
    {
        var term = shown.Term;
        bool standsAlone = term.Columns.Count > 0 || term.Curve.Count > 0 || IsMap(term) || IsBandedCurve(term);
        string levels = string.Join('\n', term.Levels.Select(level => level.Level));
        return standsAlone ? $"{shown.Component.Response}\n{levels}" : levels;
    }

    private static XElement? ChartOf(Shown[] alike)
    {
        var (component, term) = alike[0];
        string title = $"{GlmSection.Title(component)}: {term.Name}";
        if (IsMap(term))
            return PlaceChart.Of(title, term);
        if (term.Columns.Count > 0)
            return HeatMap.Of(title, term);
        if (term.Curve.Count > 0)
            return Slope(title, component, term);
        return IsBandedCurve(term) ? Curve(title, component, term) : Levels(alike);
    }

    private static Point PointOf(LevelFit level, int place) =>
        new(place, level.Relativity, level.HasLower ? (level.Lower, level.Upper) : null);

    private static Chart Frame(
        string title,
        ComponentFit component,
        string factor,
        IEnumerable<(string Name, double Exposure, double Relativity)> bands
    ) =>
        new(title, factor, "Relativity")
        {
            Categories = [.. bands.Select(band => band.Name)],
            Baseline = 1,
            LogY = bands.Max(band => band.Relativity) > WidestPlainRange * bands.Min(band => band.Relativity),
            Backdrop = (
                component.Response == Response.Severity ? "Claims" : "Years",
                [.. bands.Select(band => band.Exposure)]
            ),
        };

    private static XElement? Slope(string title, ComponentFit component, TermFit term)
    {
        var bands = term.Curve.Select(point => (Words.Number(point.Value, 3), point.Exposure, point.Relativity));
        var points = term.Curve.Select(
            (point, place) => new Point(place, point.Relativity, point.HasLower ? (point.Lower, point.Upper) : null)
        );
        return Frame($"{title}, against its median", component, $"{term.Name}, mean of each band", bands)
            .Add("", Mark.LineAndDots, points)
            .Render();
    }

    private static XElement? Curve(string title, ComponentFit component, TermFit term)
    {
        var bands = term.Levels.Select(level =>
            (level.HasFrom ? $"{level.From:G6}" : level.Level, level.Exposure, level.Relativity)
        );
        return Frame(title, component, $"{term.Name}, start of each band", bands)
            .Add("", Mark.Steps, term.Levels.Select(PointOf))
            .Render();
    }

    private static XElement? Levels(Shown[] alike)
    {
        var (first, term) = alike[0];
        var exposed = term.Levels.Index().Where(level => level.Item.Exposure > 0);
        var largest = exposed.OrderByDescending(level => level.Item.Exposure).Take(LevelChart.MostLevels);
        int[] places = [.. largest.Select(level => level.Index).Order()];
        if (places.Length < 2)
            return null;

        string subject =
            alike.Length == 1 ? GlmSection.Title(first) : Words.Capital(Report.Peril(first.Peril) + "relativities");
        string cut = term.Levels.Count > LevelChart.MostLevels ? $" (its {places.Length} largest levels)" : "";
        var bands = places
            .Select(place => term.Levels[place])
            .Select(level => (level.Level, level.Exposure, level.Relativity));
        var chart = Frame($"{subject}: {term.Name}{cut}", first, term.Name, bands);
        foreach (var (component, own) in alike)
            chart.Add(
                Words.Capital(Words.Of(component.Response)),
                Mark.Dots,
                places.Select(place => own.Levels[place]).Select(PointOf)
            );
        return chart.Render();
    }

    private sealed record Shown(ComponentFit Component, TermFit Term);
}
