using System.Xml.Linq;

namespace Ratewright.Reporting;

/// <summary>A ratio at one level, with its interval if it has one.</summary>
internal sealed record LevelFigure(string Level, double Exposure, double Ratio, (double Lower, double Upper)? Interval);

/// <summary>Ratios by level, in per cent, over the levels' exposure.</summary>
internal static class LevelChart
{
    /// <summary>A factor with more levels is left to its table.</summary>
    public const int MostLevels = 40;

    /// <param name="reference">The ratio that the chart marks with a line.</param>
    public static XElement? Of(
        string title,
        string factor,
        string unit,
        double reference,
        IEnumerable<LevelFigure> figures
    )
    {
        static Point PointOf(LevelFigure level, int place) =>
            new(place, 100 * level.Ratio, level.Interval is var (lower, upper) ? (100 * lower, 100 * upper) : null);

        LevelFigure[] levels = [.. figures];
        if (levels.Length is 0 or > MostLevels)
            return null;
        var chart = new Chart(title, factor, unit)
        {
            Categories = [.. levels.Select(level => level.Level)],
            Baseline = 100 * reference,
            Backdrop = ("Exposure", [.. levels.Select(level => level.Exposure)]),
        };
        return chart.Add("", Mark.Dots, levels.Select(PointOf)).Render();
    }
}
