using System.Text.RegularExpressions;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// Recognises rows of sums inside a table: subtotals of the rows before them, and a total at the top.
/// </summary>
internal sealed partial class Subtotals
{
    // Chance makes a sum of a few whole numbers, and hardly ever one of this many.
    private const int ConvincingParts = 5;

    private readonly HashSet<string> _levels = [];
    private readonly RawTable _table;
    private readonly (TextColumn Column, double[] Values)[] _summed;

    private Subtotals(RawTable table)
    {
        _table = table;
        _summed = [.. table.SummedColumns.Select(column => (column, Values(column, table.Format.DecimalMark)))];
    }

    /// <summary>Leaves out every row of sums, the one at the foot included.</summary>
    /// <param name="firstCell">The last row's first cell, which may be in no wanted column.</param>
    /// <exception cref="InputException">A row may or may not be one.</exception>
    public static void Remove(RawTable table, string firstCell, Calculation calculation)
    {
        if (table.Rows == 0 || table.Format is { HasTotalsRow: true, TotalsRow: false })
            return;
        var rows = new Subtotals(table).Find();
        bool footSettled = rows.Contains(table.Rows - 1);
        if (rows.Count > 0)
        {
            calculation.Warn(
                "subtotal_rows",
                $"{table.Name} has rows that hold sums of its other rows, and they are left out. "
                    + "If they are data, set format.totals_row to false.",
                rows.Count,
                rows.Select(table.Place)
            );
            table.Remove([.. rows]);
        }

        if (footSettled)
            return;
        if (table.Format.TotalsRow && rows.Count == 0)
            TotalsRow.RemoveDeclared(table, firstCell, calculation);
        else
            TotalsRow.RemoveIfFound(table, firstCell, calculation);
    }

    [GeneratedRegex(
        @"total|totaux|totaal|\bsum(ma|me)?\b|somme|gesamt|ergebnis|zwischensumme",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Label();

    /// <summary>By code, under the decimal mark that reads more of the cells.</summary>
    public static double[] Values(TextColumn column, DecimalMark mark)
    {
        var cells = new NumberText[column.Distinct];
        for (int code = 0; code < cells.Length; code++)
            cells[code] = NumberText.Parse(column.Cell(code));
        bool commaReadsMore = cells.Count(cell => cell.NeedsComma) > cells.Count(cell => cell.NeedsPoint);
        bool comma = mark == DecimalMark.Unspecified ? commaReadsMore : mark == DecimalMark.Comma;
        return Array.ConvertAll(cells, cell => comma ? cell.ByComma : cell.ByPoint);
    }

    private List<int> Find()
    {
        if (AfterEveryGroup() is { } sums)
            return sums;
        var found = Scan();
        if (found.Count == 0)
            return found;

        // A label that rows of data have too, such as a cover named "Total", is a level.
        _levels.UnionWith(found.SelectMany(Labels));
        var dataRows = Enumerable.Range(0, _table.Rows - 1).Except(found);
        _levels.IntersectWith(dataRows.SelectMany(row => _table.Columns.Select(column => column.Text(row))));
        return _levels.Count == 0 ? found : Scan();
    }

    /// <returns>Null unless the whole table is groups with their sums.</returns>
    private List<int>? AfterEveryGroup()
    {
        if (_summed.Length == 0 || _table.Rows > SummedGroups.MostRows)
            return null;
        double[][] columns = Array.ConvertAll(_summed, summed => summed.Column.ByRow(summed.Values));
        return new SummedGroups(columns, standsOut: row => HasGaps(row) || Labels(row).Any()).Find();
    }

    private List<int> Scan()
    {
        List<int> found = [];
        var group = new Sums(_summed.Length);
        var all = new Sums(_summed.Length);
        var belowFirst = new Sums(_summed.Length);
        for (int row = 0; row < _table.Rows && _summed.Length > 0; row++)
        {
            // A lone total at the foot is TotalsRow's to judge, with more evidence.
            bool isLoneFoot = found.Count == 0 && row == _table.Rows - 1;
            bool isSubtotal = !isLoneFoot && IsSum(row, group);
            if (isSubtotal || (found.Count > 0 && IsSum(row, all)))
            {
                found.Add(row);
                group = new Sums(_summed.Length);
                continue;
            }

            for (int i = 0; i < _summed.Length; i++)
            {
                double value = Value(i, row);
                group.Add(i, value);
                all.Add(i, value);
                belowFirst.Add(i, row > 0 ? value : 0);
            }

            // A total at the top is no part of the first group.
            if (row == 0 && Labels(0).Any())
                group = new Sums(_summed.Length);
        }

        bool totalAtTop = _table.Rows > 2 && IsSum(0, belowFirst);
        return totalAtTop ? [0, .. found] : found;
    }

    private double Value(int column, int row) => _summed[column].Values[_summed[column].Column.Codes[row]];

    private IEnumerable<string> Labels(int row) =>
        _table
            .Columns.Select(column => column.Text(row))
            .Where(text => Label().IsMatch(text) && !_levels.Contains(text));

    private bool HasGaps(int row) => _table.Columns.Any(column => column.Text(row).Length == 0);

    private bool IsSum(int row, Sums sums)
    {
        int parts = 0;
        bool exact = true;
        bool large = false;
        bool fractional = false;
        for (int i = 0; i < _summed.Length; i++)
        {
            double value = Value(i, row);
            if (double.IsNaN(value))
                continue;
            if (!TotalsRow.Near(sums.Total[i], value))
                return false;
            parts = Math.Max(parts, sums.Parts[i]);
            exact &= Math.Abs(sums.Total[i] - value) <= SummedGroups.Rounding(sums.Parts[i]);
            large |= value > SummedGroups.SmallSum;
            fractional |= sums.Parts[i] > 1 && !double.IsInteger(value);
        }

        if (parts == 0)
            return false;
        bool gaps = HasGaps(row);
        if (Labels(row).Any())
            return gaps || parts > 1;
        if (!exact || !large)
            return false;
        if (parts < ConvincingParts)
            return gaps && fractional;
        if (gaps || fractional || _table.Format.TotalsRow)
            return true;
        throw new InputException(
            "",
            $"{_table.Place(row)} holds the sum of {parts:N0} other rows, but may be data; "
                + "set format.totals_row to true or false"
        );
    }

    /// <summary>By summed column, a total and the cells other than 0 that make it.</summary>
    private readonly struct Sums(int columns)
    {
        public double[] Total { get; } = new double[columns];

        public int[] Parts { get; } = new int[columns];

        public void Add(int column, double value)
        {
            if (value == 0 || double.IsNaN(value))
                return;
            Total[column] += value;
            Parts[column]++;
        }
    }
}
