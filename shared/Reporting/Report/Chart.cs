using System.Xml.Linq;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal enum Mark
{
    Line,
    Dots,
    LineAndDots,
    Bars,
}

/// <summary>A value, with an interval and a box around it if it has them. On an axis of categories, X is the category's place.</summary>
internal sealed record Point(
    double X,
    double Y,
    (double Low, double High)? Interval = null,
    (double Low, double High)? Box = null
);

/// <summary>A figure in inline SVG. It needs no script, and scales with the page.</summary>
internal sealed class Chart(string title, string xTitle, string yTitle)
{
    private const double Width = 480;
    private const double Left = 62;
    private const double Top = 10;
    private const double PlotHeight = 200;
    private const double LetterWidth = 6.8;
    private const int MostLabels = 26;
    private const int Colours = 7;

    private readonly List<(string Name, Mark Mark, Point[] Points)> _series = [];

    public IReadOnlyList<string>? Categories { get; init; }

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>A value that the y axis includes and marks, such as 0 or 1.</summary>
    public double? Baseline { get; init; }

    /// <summary>Keeps a few huge intervals from flattening the values: the axis reaches only so far beyond them.</summary>
    public bool ClipsIntervals { get; init; } = true;

    /// <summary>Grey bars behind the categories, on their own axis at the right.</summary>
    public (string Title, double[] Values)? Backdrop { get; init; }

    private double Right => Width - (Backdrop is null ? 18 : 58);

    public Chart Add(string name, Mark mark, IEnumerable<Point> points)
    {
        if (points.Where(point => (!LogX || point.X > 0) && (!LogY || point.Y > 0)).ToArray() is { Length: > 0 } shown)
            _series.Add((name, mark, shown));
        return this;
    }

    /// <summary>Adds one value for each category.</summary>
    public Chart Add(string name, Mark mark, IEnumerable<double> values) =>
        Add(name, mark, values.Select((value, i) => new Point(i, value)));

    /// <returns>Null if there is nothing to draw.</returns>
    public XElement? Render()
    {
        Point[] points = [.. _series.SelectMany(series => series.Points)];
        if (points.Length == 0)
            return null;

        double lowest = points.Min(point => point.Y),
            highest = points.Max(point => point.Y),
            reach = Math.Max(highest - lowest, Math.Abs(highest) / 2);
        var ends = points
            .SelectMany(point => point.Interval is var (low, high) ? (double[])[low, high] : [])
            .Select(end => LogY || !ClipsIntervals ? end : Math.Clamp(end, lowest - reach, highest + reach));
        var y = new Axis(points.Select(point => point.Y).Concat(ends).Append(Baseline ?? lowest), LogY);
        var x = Categories is null
            ? new Axis(points.Select(point => point.X), LogX, points.All(point => double.IsInteger(point.X)))
            : null;
        double slot = (Right - Left) / (Categories?.Count ?? 20);
        double X(double value) => Left + (x is null ? (value + 0.5) * slot : x.At(value) * (Right - Left));
        double Y(double value) => Top + PlotHeight * (1 - Math.Clamp(y.At(value), 0, 1));

        var (labels, depth) = x is null
            ? CategoryLabels(slot)
            : ([.. x.Ticks.Select(tick => Text(X(tick), Top + PlotHeight + 16, x.Label(tick)))], 18);
        double height = Top + PlotHeight + depth + 24;
        var svg = E(
            "svg",
            A("viewBox", $"0 0 {Width} {height:0}"),
            A("role", "img"),
            A("aria-label", title),
            DrawBackdrop(X, slot),
            y.Ticks.Select(tick =>
                new[]
                {
                    Segment("grid", Left, Y(tick), Right, Y(tick)),
                    Text(Left - 6, Y(tick) + 4, y.Label(tick), "end"),
                }
            ),
            Segment(
                "axis",
                Left,
                Y(Baseline ?? double.NegativeInfinity),
                Right,
                Y(Baseline ?? double.NegativeInfinity)
            ),
            _series.Select((series, i) => E($"g.s{i % Colours}", Draw(series.Mark, series.Points, i, X, Y, slot))),
            labels,
            Text((Left + Right) / 2, height - 6, xTitle),
            Text(12, Top + PlotHeight / 2, yTitle + (LogY ? ", log scale" : ""), turn: -90)
        );
        return E(
            "figure",
            E("figcaption", title),
            svg,
            _series.Count > 1
                ? E("p.legend", _series.Select((series, i) => E($"span.s{i % Colours}", series.Name)))
                : null
        );
    }

    private static XElement Text(double x, double y, string text, string anchor = "middle", int turn = 0) =>
        E(
            "text",
            A("x", x),
            A("y", y),
            A("text-anchor", anchor),
            turn == 0 ? null : A("transform", $"rotate({turn} {x:0.#} {y:0.#})"),
            text
        );

    private static XElement Segment(string style, double x1, double y1, double x2, double y2) =>
        E($"line.{style}", A("x1", x1), A("y1", y1), A("x2", x2), A("y2", y2));

    private static XElement Bar(string style, double centre, double width, double y1, double y2) =>
        E(
            $"rect.{style}",
            A("x", centre - width / 2),
            A("y", Math.Min(y1, y2)),
            A("width", width),
            A("height", Math.Abs(y2 - y1))
        );

    private (XElement[] Labels, double Depth) CategoryLabels(double slot)
    {
        int every = (Categories!.Count + MostLabels - 1) / MostLabels;
        var shown = Categories
            .Select(name => name.Length > 18 ? name[..17] + "…" : name)
            .Index()
            .Where(entry => entry.Index % every == 0)
            .ToArray();
        double longest = shown.Max(entry => entry.Item.Length) * LetterWidth;
        return longest < slot * every - 2
            ? (
                [.. shown.Select(entry => Text(Left + (entry.Index + 0.5) * slot, Top + PlotHeight + 16, entry.Item))],
                18
            )
            : (
                [
                    .. shown.Select(entry =>
                        Text(Left + (entry.Index + 0.5) * slot + 4, Top + PlotHeight + 10, entry.Item, "end", -50)
                    ),
                ],
                12 + 0.77 * longest
            );
    }

    private IEnumerable<XElement> DrawBackdrop(Func<double, double> x, double slot)
    {
        if (Backdrop is not var (name, values))
            return [];
        var axis = new Axis(values.Append(0).Append(2 * values.Max()), log: false);
        double Y(double value) => Top + PlotHeight * (1 - axis.At(value));
        return
        [
            .. values.Select((value, i) => Bar("backdrop", x(i), 0.8 * slot, Y(0), Y(value))),
            .. axis.Ticks.Select(tick => Text(Right + 5, Y(tick) + 4, axis.Label(tick), "start")),
            Text(Width - 4, Top + PlotHeight / 2, $"{name}, grey bars", turn: -90),
        ];
    }

    private IEnumerable<XElement> Draw(
        Mark mark,
        Point[] points,
        int index,
        Func<double, double> x,
        Func<double, double> y,
        double slot
    )
    {
        // Bars, and dots with intervals, stand side by side in their category.
        int[] peers =
        [
            .. Enumerable
                .Range(0, _series.Count)
                .Where(i =>
                    _series[i].Mark == mark
                    && (
                        mark == Mark.Bars
                        || (mark == Mark.Dots && _series[i].Points.Any(point => point.Interval is not null))
                    )
                ),
        ];
        bool apart = Categories is not null && peers.Contains(index);
        double width = Math.Min(0.8 * slot / (apart ? peers.Length : 1), 44),
            shift = apart ? (Array.IndexOf(peers, index) - (peers.Length - 1) / 2.0) * width : 0;
        if (mark is Mark.Line or Mark.LineAndDots)
            yield return E(
                "polyline",
                A("points", string.Join(' ', points.Select(point => $"{x(point.X):0.#},{y(point.Y):0.#}")))
            );
        foreach (var point in mark == Mark.Line ? [] : points)
        {
            double at = x(point.X) + shift;
            if (point.Interval is var (low, high))
                yield return Segment("interval", at, y(low), at, y(high));
            if (point.Box is var (bottom, top))
                yield return Bar("box", at, width, y(bottom), y(top));
            var shape =
                mark == Mark.Bars ? Bar("bar", at, width, y(LogY ? 0 : Baseline ?? 0), y(point.Y))
                : point.Box is not null ? Segment("median", at - width / 2, y(point.Y), at + width / 2, y(point.Y))
                : E("circle", A("cx", at), A("cy", y(point.Y)), A("r", points.Length > 40 ? 2.2 : 3.4));
            shape.Add(E("title", $"{Categories?[(int)point.X] ?? Words.Number(point.X)}: {Words.Number(point.Y)}"));
            yield return shape;
        }
    }
}
