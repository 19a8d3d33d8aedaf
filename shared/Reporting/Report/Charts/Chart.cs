using System.Xml.Linq;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal enum Mark
{
    Line,
    Dots,
    LineAndDots,
    Bars,

    /// <summary>Flat across each category, with the intervals as a ribbon.</summary>
    Steps,
}

/// <summary>
/// A value, with an interval and a box around it if it has them. On an axis of categories, X is the category's place.
/// </summary>
internal sealed record Point(
    double X,
    double Y,
    (double Low, double High)? Interval = null,
    (double Low, double High)? Box = null
);

/// <summary>Series of values against an axis of numbers or of categories.</summary>
internal sealed class Chart(string title, string xTitle, string yTitle)
{
    /// <summary>Standard errors on each side of a 95% interval.</summary>
    public const double Normal95 = 1.96;

    private const double NarrowestLeft = 62;
    private const double NarrowestRight = 24;

    // Beside the labels of an upright axis: its title, and the gaps on either side of them.
    private const double TitleMargin = 28;
    private const double Top = 10;
    private const double Bottom = 210;
    private const double WidestBar = 44;
    private const int SlotsOfNumbers = 20;
    private const int MostLargeDots = 40;
    private const int Colours = 7;

    private readonly List<Series> _series = [];

    public IReadOnlyList<string>? Categories { get; init; }

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>A value that the y axis includes and marks, such as 0 or 1.</summary>
    public double? Baseline { get; init; }

    /// <summary>
    /// Keeps a few huge intervals from flattening the values: the axis reaches only so far beyond them.
    /// </summary>
    public bool ClipsIntervals { get; init; } = true;

    /// <summary>Grey bars behind the categories, on their own axis at the right.</summary>
    public (string Title, double[] Values)? Backdrop { get; init; }

    public Chart Add(string name, Mark mark, IEnumerable<Point> points)
    {
        Point[] shown = [.. points.Where(point => (!LogX || point.X > 0) && (!LogY || point.Y > 0))];
        if (shown.Length > 0)
            _series.Add(new Series(name, mark, shown, $"s{_series.Count % Colours}"));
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

        var frame = FrameOf(points);
        var (labels, depth) = LabelsAcross(frame);
        double height = Bottom + depth + 27;
        double baseline = frame.Y(Baseline ?? double.NegativeInfinity);
        object?[] shapes =
        [
            DrawBackdrop(frame),
            DrawGrid(frame),
            Svg.Segment("axis", frame.Left, baseline, frame.Right, baseline),
            _series.Select(series => E($"g.{series.Style}", Draw(series, frame))),
            labels,
            Svg.Title((frame.Left + frame.Right) / 2, height - 6, xTitle, frame.Right - frame.Left),
            UprightTitle(12, yTitle + (LogY ? ", log scale" : "")),
        ];
        var legend =
            _series.Count > 1 ? E("p.legend", _series.Select(series => E($"span.{series.Style}", series.Name))) : null;
        return Svg.Figure(title, height, shapes, legend);
    }

    private static double Height(Axis axis, double value) => Bottom - (Bottom - Top) * Math.Clamp(axis.At(value), 0, 1);

    private static XElement UprightTitle(double x, string text) =>
        Svg.Title(x, (Top + Bottom) / 2, text, room: Top + Bottom, turn: -90);

    private static double MarginFor(Axis axis) =>
        TitleMargin + axis.Ticks.Select(tick => Lettering.Width(axis.Label(tick))).DefaultIfEmpty().Max();

    private Frame FrameOf(Point[] points)
    {
        var up = AxisUp(points);

        // The backdrop's bars keep to the lower half.
        var behind = Backdrop is var (_, values) ? Axis.Linear([0, 2 * values.Max()]) : null;
        return new Frame(Categories is null ? AxisAcross(points) : null, up, behind)
        {
            Left = Math.Max(NarrowestLeft, MarginFor(up)),
            Right = Svg.Width - (behind is null ? NarrowestRight : MarginFor(behind)),
            Slots = Categories?.Count ?? SlotsOfNumbers,
        };
    }

    private Axis AxisAcross(Point[] points)
    {
        double[] values = Array.ConvertAll(points, point => point.X);
        return LogX ? Axis.Logarithmic(values) : Axis.Linear(values, leastStep: values.All(double.IsInteger) ? 1 : 0);
    }

    private Axis AxisUp(Point[] points)
    {
        double lowest = points.Min(point => point.Y);
        double highest = points.Max(point => point.Y);
        double reach = Math.Max(highest - lowest, Math.Abs(highest) / 2);
        var (floor, ceiling) = LogY ? (lowest / 3, highest * 3) : (lowest - reach, highest + reach);
        double Clipped(double end) => ClipsIntervals ? Math.Clamp(end, floor, ceiling) : end;

        var ends = points.SelectMany(point => point.Interval is var (low, high) ? (double[])[low, high] : []);
        double[] values = [lowest, highest, Baseline ?? lowest, .. ends.Select(Clipped)];
        return LogY ? Axis.Logarithmic(values) : Axis.Linear(values);
    }

    private (XElement[] Labels, double Depth) LabelsAcross(Frame frame)
    {
        if (frame.Across is not { } axis)
            return Svg.SlotLabels(Categories!, frame.Left, frame.Slot, Bottom);

        // A tick whose label would run into the one before it goes without.
        List<double> labelled = [];
        bool Clears(double last, double tick) =>
            Lettering.StandApart(axis.Label(last), axis.Label(tick), frame.X(tick) - frame.X(last));
        foreach (double tick in axis.Ticks)
        {
            if (labelled.Count == 0 || Clears(labelled[^1], tick))
                labelled.Add(tick);
        }

        var labels = labelled.Select(tick => Svg.Text(frame.X(tick), Bottom + Svg.LabelDrop, axis.Label(tick)));
        return ([.. labels], Svg.LabelDrop);
    }

    private static IEnumerable<XElement> DrawGrid(Frame frame)
    {
        foreach (double tick in frame.Up.Ticks)
        {
            double y = frame.Y(tick);
            yield return Svg.Segment("grid", frame.Left, y, frame.Right, y);
            yield return Svg.Text(frame.Left - 6, y + 4, frame.Up.Label(tick), "end");
        }
    }

    private IEnumerable<XElement> DrawBackdrop(Frame frame)
    {
        if (Backdrop is not var (name, values) || frame.Behind is not { } axis)
            return [];
        return
        [
            .. values.Select(
                (value, i) => Svg.Bar("backdrop", frame.X(i), 0.8 * frame.Slot, Bottom, Height(axis, value))
            ),
            .. axis.Ticks.Select(tick => Svg.Text(frame.Right + 5, Height(axis, tick) + 4, axis.Label(tick), "start")),
            UprightTitle(Svg.Width - 4, $"{name}, grey bars"),
        ];
    }

    private IEnumerable<XElement> Draw(Series series, Frame frame)
    {
        XElement Line() => Svg.Path("polyline", series.Points.Select(point => (frame.X(point.X), frame.Y(point.Y))));
        return series.Mark switch
        {
            Mark.Steps => DrawSteps(series.Points, frame),
            Mark.Line => [Line()],
            Mark.LineAndDots => [Line(), .. DrawPoints(series, frame)],
            _ => DrawPoints(series, frame),
        };
    }

    private static XElement[] DrawSteps(Point[] points, Frame frame)
    {
        IEnumerable<(double X, double Y)> Stairs(Func<Point, double> value) =>
            from point in points
            from edge in (double[])[point.X - 0.5, point.X + 0.5]
            select (frame.X(edge), frame.Y(value(point)));

        var upper = Stairs(point => point.Interval?.High ?? point.Y);
        var lower = Stairs(point => point.Interval?.Low ?? point.Y);
        return
        [
            Svg.Path("polygon.ribbon", upper.Concat(lower.Reverse())),
            Svg.Path("polyline", Stairs(point => point.Y)),
        ];
    }

    private IEnumerable<XElement> DrawPoints(Series series, Frame frame)
    {
        var (width, shift) = PlaceInCategory(series, frame);
        foreach (var point in series.Points)
        {
            double x = frame.X(point.X) + shift;
            double y = frame.Y(point.Y);
            if (point.Interval is var (low, high))
                yield return Svg.Segment("interval", x, frame.Y(low), x, frame.Y(high));
            if (point.Box is var (bottom, top))
                yield return Svg.Bar("box", x, width, frame.Y(bottom), frame.Y(top));

            XElement shape;
            if (series.Mark == Mark.Bars)
                shape = Svg.Bar("bar", x, width, frame.Y(LogY ? 0 : Baseline ?? 0), y);
            else if (point.Box is not null)
                shape = Svg.Segment("median", x - width / 2, y, x + width / 2, y);
            else
                shape = E("circle", A("cx", x), A("cy", y), A("r", series.Points.Length > MostLargeDots ? 2.2 : 3.4));
            shape.Add(E("title", $"{Categories?[(int)point.X] ?? Words.Number(point.X)}: {Words.Number(point.Y)}"));
            yield return shape;
        }
    }

    /// <summary>Bars, and dots with intervals, stand side by side in their category.</summary>
    private (double Width, double Shift) PlaceInCategory(Series series, Frame frame)
    {
        bool standsApart = Categories is not null && series.NeedsRoom;
        List<Series> abreast = standsApart
            ? _series.FindAll(other => other.NeedsRoom && other.Mark == series.Mark)
            : [series];
        double width = Math.Min(0.8 * frame.Slot / abreast.Count, WidestBar);
        double middle = (abreast.Count - 1) / 2.0;
        return (width, (abreast.IndexOf(series) - middle) * width);
    }

    /// <param name="Style">The class that gives its colour.</param>
    private sealed record Series(string Name, Mark Mark, Point[] Points, string Style)
    {
        public bool NeedsRoom =>
            Mark == Mark.Bars || (Mark == Mark.Dots && Points.Any(point => point.Interval is not null));
    }

    /// <summary>Places values on the picture.</summary>
    /// <param name="Across">Null for categories.</param>
    /// <param name="Behind">The backdrop's axis; null without one.</param>
    private sealed record Frame(Axis? Across, Axis Up, Axis? Behind)
    {
        public required double Left { get; init; }

        public required double Right { get; init; }

        public required int Slots { get; init; }

        /// <summary>The width of a category.</summary>
        public double Slot => (Right - Left) / Slots;

        public double X(double value) =>
            Left + (Across is null ? (value + 0.5) * Slot : Across.At(value) * (Right - Left));

        public double Y(double value) => Height(Up, value);
    }
}
