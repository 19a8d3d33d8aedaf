using System.Xml.Linq;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The shapes of a figure in inline SVG. It needs no script, and scales with the page.</summary>
internal static class Svg
{
    public const double Width = 480;

    /// <summary>A level's name is cut short at this width, which holds about twenty letters.</summary>
    public const double WidestLabel = 150;

    /// <summary>From an axis down to the baseline of its labels.</summary>
    public const double LabelDrop = 20;

    /// <summary>Of labels that do not fit level, in degrees.</summary>
    private const int Slant = 50;

    public static XElement Figure(string title, double height, object?[] shapes, XElement? legend)
    {
        var picture = E(
            "svg",
            A("viewBox", $"0 0 {Width} {height:0}"),
            A("role", "img"),
            A("aria-label", title),
            shapes
        );
        return E("figure", E("figcaption", title), picture, legend);
    }

    /// <param name="turn">Degrees clockwise.</param>
    public static XElement Text(double x, double y, string text, string anchor = "middle", int turn = 0)
    {
        var rotation = turn == 0 ? null : A("transform", $"rotate({turn} {x:0.#} {y:0.#})");
        return E("text", A("x", x), A("y", y), A("text-anchor", anchor), rotation, text);
    }

    /// <summary>An axis's title, squeezed if it is longer than the room that it has.</summary>
    public static XElement Title(double x, double y, string text, double room, int turn = 0)
    {
        var title = Text(x, y, text, turn: turn);
        if (Lettering.Width(text) > room)
            title.Add(A("textLength", room), A("lengthAdjust", "spacingAndGlyphs"));
        return title;
    }

    public static XElement Segment(string style, double x1, double y1, double x2, double y2) =>
        E($"line.{style}", A("x1", x1), A("y1", y1), A("x2", x2), A("y2", y2));

    public static XElement Bar(string style, double centre, double width, double y1, double y2) =>
        E(
            $"rect.{style}",
            A("x", centre - width / 2),
            A("y", Math.Min(y1, y2)),
            A("width", width),
            A("height", Math.Abs(y2 - y1))
        );

    /// <param name="tip">Shown under the pointer.</param>
    public static XElement Tile(double left, double top, double width, double height, string colour, string tip) =>
        E(
            "rect",
            A("x", left),
            A("y", top),
            A("width", width),
            A("height", height),
            A("fill", colour),
            E("title", tip)
        );

    public static XElement Path(string tag, IEnumerable<(double X, double Y)> corners) =>
        E(tag, A("points", string.Join(' ', corners.Select(corner => $"{corner.X:0.#},{corner.Y:0.#}"))));

    /// <summary>
    /// Names under equal slots: level if they fit, else slanted, and only every few if they are many.
    /// </summary>
    /// <returns>The labels, and the height that they take.</returns>
    public static (XElement[] Labels, double Depth) SlotLabels(
        IReadOnlyList<string> names,
        double left,
        double slot,
        double top
    )
    {
        double Centre(int place) => left + (place + 0.5) * slot;

        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(Slant));
        int every = (int)Math.Ceiling(Lettering.LineHeight / sine / slot);
        var shown = names.Index().Where(name => name.Index % every == 0).ToArray();
        bool FitsLevel((int Index, string Item) name) =>
            Lettering.StandApart(name.Item, name.Item, slot * every)
            && Centre(name.Index) + Lettering.Width(name.Item) / 2 <= Width;
        if (shown.All(FitsLevel))
            return ([.. shown.Select(name => Text(Centre(name.Index), top + LabelDrop, name.Item))], LabelDrop);

        // A slanted label runs down to the left, where the first ones meet the chart's edge.
        double Room(int place) => Math.Min(WidestLabel, (Centre(place) - Lettering.LineHeight / 2) / cosine);
        var slanted = Array.ConvertAll(shown, name =>
            (X: Centre(name.Index) + 4, Text: Lettering.Shortened(name.Item, Room(name.Index)))
        );
        double depth = LabelDrop + sine * slanted.Max(label => Lettering.Width(label.Text));
        return ([.. slanted.Select(label => Text(label.X, top + LabelDrop - 3, label.Text, "end", -Slant))], depth);
    }
}
