using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>Recognises a row of totals at a table's foot, by its label, its empty cells and its sums.</summary>
internal static partial class TotalsRow
{
    private const int FewestRowsToDoubt = 5;

    /// <param name="firstCell">The last row's first cell, which may be in no wanted column.</param>
    /// <param name="declared">The settings say that it is one.</param>
    /// <exception cref="InputException">The last row may or may not be one.</exception>
    public static void Remove(
        RawTable table,
        TableRequest request,
        string firstCell,
        bool declared,
        Calculation calculation
    )
    {
        int last = table.Rows - 1;
        string[] cells = [firstCell.Trim(), .. table.Columns.Select(column => column.Text(last))];

        // A label that earlier rows have too is a level.
        bool labelled =
            cells.Any(IsLabel)
            && !table.Columns.Any(column =>
                IsLabel(column.Text(last)) && column.Codes[..last].Contains(column.Codes[last])
            );
        bool gaps = cells.Contains("");
        var summed =
            request.Columns.Any(column => column.Summed)
                ? request
                    .Columns.Where(column => column.Summed)
                    .Select(column => table.Find(column.Name))
                    .OfType<TextColumn>()
            : labelled || gaps ? table.Columns
            : [];
        bool?[] sums = [.. summed.Select(column => HoldsSum(column, last))];
        bool allSums = sums.Contains(true) && !sums.Contains(false);

        if (declared || (labelled && (gaps || sums.Contains(true))) || (gaps && allSums))
        {
            if (!declared)
                calculation.Warn(
                    "totals_row",
                    $"The last row of {request.Name} is a row of totals, and is left out. If it is data, set format.totals_row to false."
                );
            if (sums.Contains(false) && !cells.Any(cell => Average().IsMatch(cell)))
                calculation.Warn(
                    "totals_differ",
                    $"The totals at the foot of {request.Name} are not the sums of its rows: some rows may be missing, or counted twice."
                );
            table.Remove([last]);
        }
        else if (labelled || (allSums && last >= FewestRowsToDoubt))
        {
            throw new InputException(
                "",
                $"{table.Place(last)} {(labelled ? "is labelled as a total" : "holds the sum of the rows above")}, but may be data; set format.totals_row to true or false"
            );
        }
    }

    /// <summary>A total may be rounded to cents, or be the sum of unrounded values.</summary>
    public static bool Near(double sum, double shown) => Math.Abs(sum - shown) <= 0.005 + 1e-4 * Math.Abs(shown);

    private static bool IsLabel(string cell) => Label().IsMatch(cell) || Average().IsMatch(cell);

    [GeneratedRegex(@"^(average|mean|moyenne|mittelwert|durchschnitt)\s*:?$", RegexOptions.IgnoreCase)]
    private static partial Regex Average();

    [GeneratedRegex(
        @"^(grand |sub-?)?(totals?|totaux|totaal|totale|totalt|sum|summa|somme|summe|gesamt(summe|ergebnis)?)( g[ée]n[ée]ral)?\s*:?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Label();

    /// <returns>Null if the cell is no number, or too few rows add up to it to tell.</returns>
    private static bool? HoldsSum(TextColumn column, int last)
    {
        var total = NumberText.Parse(column.Cell(column.Codes[last]));
        if (!total.IsNumber)
            return null;
        var rows = new int[column.Distinct];
        foreach (int code in column.Codes[..last])
            rows[code]++;
        double byPoint = 0,
            byComma = 0;
        int parts = 0;
        for (int code = 0; code < rows.Length; code++)
        {
            if (
                rows[code] > 0
                && NumberText.Parse(column.Cell(code)) is { IsNumber: true } number
                && number.ByPoint != 0
                && number.ByComma != 0
            )
                (byPoint, byComma, parts) = (
                    byPoint + rows[code] * number.ByPoint,
                    byComma + rows[code] * number.ByComma,
                    parts + rows[code]
                );
        }

        bool near = Near(byPoint, total.ByPoint) || Near(byComma, total.ByComma);
        return near && parts < 2 ? null : near;
    }
}
