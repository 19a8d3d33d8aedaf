namespace Ratewright.Portfolios;

/// <summary>Reads which claims share an accident.</summary>
internal static class AccidentIds
{
    // An id with this many claims, and this share of all, more likely stands for "no accident".
    private const int MostClaimsOfAccident = 20;
    private const double MostShareOfAccident = 0.05;

    /// <returns>By row; <see cref="IdColumn.None"/> for a blank, or a word such as NULL.</returns>
    public static int[] Read(CheckedTable table, string name, Calculation calculation)
    {
        var cells = table.Raw[name];
        var ids = new IdColumn(cells);
        ids.WarnOfRounding(table.Raw, calculation);
        int IdOf(int code) => NumberText.Parse(cells.Cell(code)).IsMissing ? IdColumn.None : ids.OfCode(code);
        return cells.ByRow([.. Enumerable.Range(0, cells.Distinct).Select(IdOf)]);
    }

    /// <summary>Call it once each claim is one row.</summary>
    public static void WarnOfPlaceholder(CheckedTable table, string name, int[] accidents, Calculation calculation)
    {
        int[] claims = [.. table.RowsFor(Reason.Used)];
        var byAccident = claims.Where(row => accidents[row] != IdColumn.None).GroupBy(row => accidents[row]);
        int[] largest = [.. byAccident.MaxBy(rows => rows.Count()) ?? Enumerable.Empty<int>()];
        if (largest.Length >= MostClaimsOfAccident && largest.Length > MostShareOfAccident * claims.Length)
            calculation.Warn(
                "accident_unlikely",
                $"{largest.Length:N0} claims have '{table.Raw[name].Text(largest[0])}' in column '{name}', "
                    + "and so are added up as one accident. If that means no accident, empty those cells.",
                largest.Length
            );
    }
}
