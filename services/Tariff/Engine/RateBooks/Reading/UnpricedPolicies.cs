namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>Finds the policies of a portfolio to which a rate book's tables give no relativity.</summary>
internal static class UnpricedPolicies
{
    private const int MostValuesListed = 8;

    /// <summary>Notes them by factor. A policy that is referred or declined needs no relativity.</summary>
    public static void Check(
        RateBook book,
        IEnumerable<RateTable> tables,
        RatedRows rows,
        BookFaults faults,
        Calculation calculation
    )
    {
        var isMarked = new bool[rows.Count];
        foreach (var mark in book.Marks)
            faults.Noting(() => Or(isMarked, rows.Marked(mark, book, calculation)));

        foreach (var table in tables)
        {
            bool[]? holds = rows.HoldersOf(table.Peril, book);
            foreach (var side in table.Sides)
                faults.Noting(() =>
                {
                    var read = SideOnRows.Of(side, book.FactorOf(side.Column)!, rows);
                    if ((table.MustListAll || side.IsSlope) && read.RowOfCode.Contains(BookSide.NoRow))
                        Note(side, read, row => !isMarked[row] && holds?[row] != false, faults);
                });
        }
    }

    private static void Or(bool[] flags, bool[] others)
    {
        for (int row = 0; row < flags.Length; row++)
            flags[row] |= others[row];
    }

    private static void Note(BookSide side, SideOnRows read, Func<int, bool> needsPrice, BookFaults faults)
    {
        var rowsByCode = new int[read.RowOfCode.Length];
        for (int row = 0; row < read.Codes.Count; row++)
            rowsByCode[read.Codes[row]] += read.RowOfCode[read.Codes[row]] == BookSide.NoRow && needsPrice(row) ? 1 : 0;
        int[] codes = Selection.Where(rowsByCode.Length, code => rowsByCode[code] > 0);
        if (codes.Length == 0)
            return;

        bool isOfLevels = side.Kind == SideKind.Levels;
        string[] values = isOfLevels
            ?
            [
                .. codes
                    .Select(code => read.Column.Levels![code])
                    .Distinct()
                    .Order(Level.Order)
                    .Select(level => $"'{level}'"),
            ]
            : [.. codes.Select(code => read.Column.Numbers![code]).Distinct().Order().Select(Describe)];
        string listed = string.Join(", ", values.Take(MostValuesListed));
        string more = values.Length > MostValuesListed ? $" and {values.Length - MostValuesListed:N0} more values" : "";
        string remedy = isOfLevels ? $"a row for each, or one for {BookWords.Other}" : "rows that rate or decline them";
        faults.Add(
            $"the book cannot price {rowsByCode.Sum():N0} of the policies' rows, whose {side.Column} is "
                + $"{listed}{more}; add {remedy}"
        );
    }

    private static string Describe(double number) => double.IsNaN(number) ? TableAxis.MissingLabel : $"{number}";
}
