using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>
/// The exported table of coefficients: a base row for each component, then a row for each cell of each term.
/// </summary>
internal static class RateSheet
{
    /// <summary>Keeps a relativity finite, as for a steep slope on a small number.</summary>
    private const double LargestExponent = 700;

    private static readonly string[] Columns =
    [
        "peril",
        "component",
        "link",
        "floor",
        "factor",
        "level",
        "factor_2",
        "level_2",
        "coefficient",
        "relativity",
        "from",
        "below",
        "from_2",
        "below_2",
        "new_level_of",
    ];

    public static Sheet Of(RatedPerils rated)
    {
        List<object?[]> rows = [];
        foreach (var peril in rated.Perils)
        {
            foreach (var (component, _, terms) in peril.Tables.Components)
            {
                var intercept = new Cell(new Key("(base)"), Key.None, component.Intercept);
                var cells = terms.SelectMany(term => CellsWithMap(rated.Reader, term)).Prepend(intercept);
                rows.AddRange(cells.Select(cell => Row(peril.Name, component, cell)));
            }
        }

        return new Sheet("rates", Columns, rows);
    }

    private static object?[] Row(string peril, Component component, Cell cell)
    {
        bool isLog = component.Link == Link.Log;
        return
        [
            peril,
            Words.Of(component.Response),
            isLog ? "log" : "log_one_plus",
            isLog ? null : component.Floor,
            cell.First.Column,
            cell.First.Level,
            cell.Second.Column,
            cell.Second.Level,
            cell.Coefficient,
            isLog ? Math.Exp(Math.Min(cell.Coefficient, LargestExponent)) : null,
            cell.First.From,
            cell.First.Below,
            cell.Second.From,
            cell.Second.Below,
            cell.NewLevelOf,
        ];
    }

    private static IEnumerable<Cell> CellsWithMap(RiskReader reader, StoredTerm table)
    {
        var cells = CellsOf(reader, table);
        if (table.NewPlaces is null)
            return cells;
        return cells.Concat(
            CellsOf(reader, table.NewPlaces).Select(cell => cell with { NewLevelOf = table.Columns[0] })
        );
    }

    private static IEnumerable<Cell> CellsOf(RiskReader reader, StoredTerm table)
    {
        Key[][] sides = [.. table.Columns.Zip(table.Layout.Axes, (column, axis) => KeysOf(reader, column, axis))];
        var secondSide = sides.ElementAtOrDefault(1) ?? [Key.None];
        foreach (var first in sides[0])
        {
            foreach (var second in secondSide)
                yield return new Cell(first, second, table.Coefficients[table.Layout.CellAt(first.Row, second.Row)]);
        }
    }

    /// <summary>
    /// Levels that share a row of a term are each written out, so that a level is always looked up by its name.
    /// </summary>
    private static Key[] KeysOf(RiskReader reader, string column, TableAxis axis)
    {
        if (axis.Kind == AxisKind.Slope)
            return [new Key(column)];
        if (axis.Kind == AxisKind.Bands)
            return [.. axis.Labels.Select((_, row) => BandKey(column, axis, row))];
        var levels = reader.Factors[reader.IndexOf(column)].Rated.Levels;
        return [.. levels.Select((level, i) => new Key(column, level, axis.RowOf(new FactorValue(i))))];
    }

    private static Key BandKey(string column, TableAxis axis, int row)
    {
        bool isMissingRow = row > axis.Breaks.Count;
        return new Key(column, axis.Labels[row], row)
        {
            From = row > 0 && !isMissingRow ? axis.Breaks[row - 1] : null,
            Below = row < axis.Breaks.Count ? axis.Breaks[row] : null,
        };
    }

    /// <summary>What picks a row on one side of a term.</summary>
    private sealed record Key(string? Column, string? Level = null, int Row = 0)
    {
        public static Key None { get; } = new(Column: null);

        public double? From { get; init; }

        public double? Below { get; init; }
    }

    /// <param name="NewLevelOf">The factor whose unseen levels alone take this cell, by their coordinates.</param>
    private sealed record Cell(Key First, Key Second, double Coefficient, string? NewLevelOf = null);
}
