using System.Xml.Linq;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The shapes of a figure in inline SVG. It needs no script, and scales with the page.</summary>
internal static class Svg
{
    public const double Width = 480;
    public const double LetterWidth = 6.8;

    private const int LongestLabel = 18;

    /// <summary>The styles enlarge the letters by this on a phone.</summary>
    private const double PhoneScale = 13.5 / 12;

    private const double GapBetweenLabels = 6;

    /// <summary>Whether level labels of this width stay apart at this spacing, on a phone too.</summary>
    public static bool StandApart(double width, double spacing) => width * PhoneScale + GapBetweenLabels <= spacing;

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

    public static string Shortened(string label) =>
        label.Length > LongestLabel ? label[..(LongestLabel - 1)] + "…" : label;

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
        const double NarrowestSlanted = 18;
        const int Slant = -50;
        int every = (int)Math.Ceiling(NarrowestSlanted / slot);
        var shown = names.Select(Shortened).Index().Where(name => name.Index % every == 0).ToArray();
        double longest = shown.Max(name => name.Item.Length) * LetterWidth;
        double Centre(int place) => left + (place + 0.5) * slot;

        if (StandApart(longest, slot * every))
            return ([.. shown.Select(name => Text(Centre(name.Index), top + 16, name.Item))], 18);
        double depth = 12 + longest * Math.Sin(double.DegreesToRadians(-Slant));
        return ([.. shown.Select(name => Text(Centre(name.Index) + 4, top + 10, name.Item, "end", Slant))], depth);
    }
}
