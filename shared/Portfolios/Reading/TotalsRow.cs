using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>Recognises a row of totals at a table's foot, by its label, its empty cells and its sums.</summary>
internal static partial class TotalsRow
{
    private const int FewestRowsToDoubt = 5;

    /// <summary>How a column's last cell compares with the sum of those above it.</summary>
    private enum Sum
    {
        /// <summary>The cell is no number, or too few rows add up to it to tell.</summary>
        Unknown,
        Matches,
        Differs,
    }

    /// <summary>Leaves out the last row, which the settings say is one of totals.</summary>
    /// <param name="firstCell">The last row's first cell, which may be in no wanted column.</param>
    public static void RemoveDeclared(RawTable table, string firstCell, Calculation calculation) =>
        Remove(table, Examine(table, firstCell), calculation);

    /// <summary>Leaves out the last row if it plainly is one of totals.</summary>
    /// <exception cref="InputException">It may or may not be one.</exception>
    public static void RemoveIfFound(RawTable table, string firstCell, Calculation calculation)
    {
        int last = table.Rows - 1;
        var foot = Examine(table, firstCell);
        bool allSumsMatch = foot.Sums.Contains(Sum.Matches) && !foot.Sums.Contains(Sum.Differs);
        bool labelIsBacked = foot.IsLabelled && (foot.HasGaps || foot.Sums.Contains(Sum.Matches));
        if (labelIsBacked || (foot.HasGaps && allSumsMatch))
        {
            calculation.Warn(
                "totals_row",
                $"The last row of {table.Name} is a row of totals, and is left out. "
                    + "If it is data, set format.totals_row to false."
            );
            Remove(table, foot, calculation);
        }
        else if (foot.IsLabelled || (allSumsMatch && last >= FewestRowsToDoubt))
        {
            string sign = foot.IsLabelled ? "is labelled as a total" : "holds the sum of the rows above";
            throw new InputException(
                "",
                $"{table.Place(last)} {sign}, but may be data; set format.totals_row to true or false"
            );
        }
    }

    /// <summary>A total may be rounded to cents, or be the sum of unrounded values.</summary>
    public static bool Near(double sum, double shown) => Math.Abs(sum - shown) <= 0.005 + 1e-4 * Math.Abs(shown);

    private static Foot Examine(RawTable table, string firstCell)
    {
        int last = table.Rows - 1;
        string[] cells = [firstCell.Trim(), .. table.Columns.Select(column => column.Text(last))];

        // A label that earlier rows have too is a level.
        bool labelIsLevel = table.Columns.Any(column =>
            IsLabel(column.Text(last)) && column.Codes.IndexOf(column.Codes[last]) < last
        );
        bool labelled = cells.Any(IsLabel) && !labelIsLevel;
        bool gaps = cells.Contains("");

        // Where no column is known to add up, any may, but that is only worth testing on a row that stands out.
        IReadOnlyList<TextColumn> summed = table.SummedColumns;
        if (summed.Count == 0 && (labelled || gaps))
            summed = table.Columns;
        Sum[] sums = [.. summed.Select(column => Compare(column, last))];
        return new Foot(labelled, gaps, IsAverage: cells.Any(Average().IsMatch), sums);
    }

    private static void Remove(RawTable table, Foot foot, Calculation calculation)
    {
        if (foot.Sums.Contains(Sum.Differs) && !foot.IsAverage)
            calculation.Warn(
                "totals_differ",
                $"The totals at the foot of {table.Name} are not the sums of its rows: "
                    + "some rows may be missing or repeated. Check the export."
            );
        table.Remove([table.Rows - 1]);
    }

    private static bool IsLabel(string cell) => Label().IsMatch(cell) || Average().IsMatch(cell);

    [GeneratedRegex(@"^(average|mean|moyenne|mittelwert|durchschnitt)\s*:?$", RegexOptions.IgnoreCase)]
    private static partial Regex Average();

    [GeneratedRegex(
        @"^(grand |sub-?)?(totals?|totaux|totaal|totale|totalt|sum|summa|somme|summe|gesamt(summe|ergebnis)?)"
            + @"( g[ée]n[ée]ral)?\s*:?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Label();

    private static Sum Compare(TextColumn column, int last)
    {
        var total = NumberText.Parse(column.Cell(column.Codes[last]));
        if (!total.IsNumber)
            return Sum.Unknown;
        int[] rowsAbove = column.RowsByCode();
        rowsAbove[column.Codes[last]]--;

        // The decimal mark is not settled yet, so add up under both.
        double byPoint = 0;
        double byComma = 0;
        int parts = 0;
        for (int code = 0; code < rowsAbove.Length; code++)
        {
            var number = NumberText.Parse(column.Cell(code));
            if (rowsAbove[code] == 0 || !number.IsNumber || number.ByPoint == 0 || number.ByComma == 0)
                continue;
            byPoint += rowsAbove[code] * number.ByPoint;
            byComma += rowsAbove[code] * number.ByComma;
            parts += rowsAbove[code];
        }

        if (!Near(byPoint, total.ByPoint) && !Near(byComma, total.ByComma))
            return Sum.Differs;
        return parts < 2 ? Sum.Unknown : Sum.Matches;
    }

    /// <summary>What a table's last row shows.</summary>
    private sealed record Foot(bool IsLabelled, bool HasGaps, bool IsAverage, Sum[] Sums);
}
