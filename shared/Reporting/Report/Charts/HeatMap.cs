using System.Xml.Linq;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>A pair's table of relativities, in colours. Cells without exposure are left blank.</summary>
internal static class HeatMap
{
    private const int MostLevels = 60;
    private const double Top = 8;
    private const double PlotHeight = 220;
    private const double TallestRow = 30;

    /// <returns>Null if a side has too many levels to draw.</returns>
    public static XElement? Of(string title, TermFit pair)
    {
        if (Math.Max(pair.Rows.Count, pair.Columns.Count) > MostLevels)
            return null;

        string[] factors = pair.Name.Split(" × ", 2);
        string[] rowNames = [.. pair.Rows.Select(name => Lettering.Shortened(name, Svg.WidestLabel))];
        double left = 28 + rowNames.Max(Lettering.Width);
        double width = (Svg.Width - 10 - left) / pair.Columns.Count;
        double height = Math.Min(TallestRow, PlotHeight / pair.Rows.Count);
        double bottom = Top + height * pair.Rows.Count;

        // The first row is at the bottom, as on an axis.
        double TopOf(int row) => bottom - (row + 1) * height;
        var cells = pair.Levels.Index().Where(cell => cell.Item.Exposure > 0).ToArray();
        var scale = new HeatScale(cells.Select(cell => cell.Item.Relativity));
        XElement TileOf(int cell, LevelFit level)
        {
            var (row, column) = Math.DivRem(cell, pair.Columns.Count);
            string tip = $"{level.Level}: {level.Relativity:F2}";
            return Svg.Tile(left + column * width, TopOf(row), width, height, scale.ColourOf(level.Relativity), tip);
        }

        int every = (int)Math.Ceiling(Lettering.LineHeight / height);
        var namedRows = rowNames.Index().Where(row => row.Index % every == 0);
        var (columnLabels, depth) = Svg.SlotLabels(pair.Columns, left, width, bottom);
        double foot = bottom + depth + 18;
        object?[] shapes =
        [
            cells.Select(cell => TileOf(cell.Index, cell.Item)),
            namedRows.Select(row => Svg.Text(left - 5, TopOf(row.Index) + height / 2 + 4, row.Item, "end")),
            columnLabels,
            Svg.Title(12, (Top + bottom) / 2, factors[0], room: Top + bottom, turn: -90),
            Svg.Title((left + Svg.Width) / 2, foot, factors[^1], room: Svg.Width - left),
            scale.Legend(foot),
        ];
        return Svg.Figure(title, foot + HeatScale.LegendHeight, shapes, legend: null);
    }
}
