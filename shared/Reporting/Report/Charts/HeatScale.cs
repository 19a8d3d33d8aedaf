using System.Xml.Linq;

namespace Ratewright.Reporting;

/// <summary>Colours for relativities: blue below the middle one and red above, by their logarithm.</summary>
internal sealed class HeatScale
{
    public const double LegendHeight = 40;

    private const double LeastReach = 0.05;
    private const int ShadesEachWay = 5;

    private static readonly int[] Neutral = [247, 247, 244];
    private static readonly int[] Cold = [33, 102, 172];
    private static readonly int[] Hot = [178, 24, 43];

    // On the log scale.
    private readonly double _reach;

    /// <param name="relativities">Around 1.</param>
    public HeatScale(IEnumerable<double> relativities) =>
        _reach = relativities.Select(relativity => Math.Abs(Math.Log(relativity))).Append(LeastReach).Max();

    public string ColourOf(double relativity)
    {
        double heat = Math.Clamp(Math.Log(relativity) / _reach, -1, 1);
        var channels = Neutral.Zip(heat < 0 ? Cold : Hot, (from, to) => (int)(from + (to - from) * Math.Abs(heat)));
        return "#" + string.Concat(channels.Select(channel => $"{channel:x2}"));
    }

    public IEnumerable<XElement> Legend(double top)
    {
        const double ShadeWidth = 20;
        for (int shade = -ShadesEachWay; shade <= ShadesEachWay; shade++)
        {
            double relativity = Math.Exp(_reach * shade / ShadesEachWay);
            double centre = Svg.Width / 2 + shade * ShadeWidth;
            yield return Svg.Tile(
                centre - ShadeWidth / 2,
                top + 8,
                ShadeWidth,
                10,
                ColourOf(relativity),
                $"{relativity:F2}"
            );
            if (shade % ShadesEachWay == 0)
                yield return Svg.Text(centre, top + 32, $"{relativity:F2}");
        }
    }
}
