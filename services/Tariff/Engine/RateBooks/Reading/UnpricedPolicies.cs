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
            bool NeedsPrice(int row) => !isMarked[row] && holds?[row] != false;

            void CheckSide(BookSide side)
            {
                var read = SideOnRows.Of(side, book.FactorOf(side.Column)!, rows);
                bool mustRateAll = table.MustListAll || side.IsSlope;
                if (mustRateAll && read.RowOfCode.Contains(BookSide.NoRow))
                    Note(side, read, NeedsPrice, faults);
            }

            foreach (var side in table.Sides)
                faults.Noting(() => CheckSide(side));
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
        {
            int code = read.Codes[row];
            if (read.RowOfCode[code] == BookSide.NoRow && needsPrice(row))
                rowsByCode[code]++;
        }
        int[] codes = Selection.Where(rowsByCode.Length, code => rowsByCode[code] > 0);
        if (codes.Length == 0)
            return;

        bool isOfLevels = side.Kind == SideKind.Levels;
        string[] values = isOfLevels ? LevelsOf(read.Column, codes) : NumbersOf(read.Column, codes);
        string listed = string.Join(", ", values.Take(MostValuesListed));
        string more = values.Length > MostValuesListed ? $" and {values.Length - MostValuesListed:N0} more values" : "";
        string remedy = isOfLevels ? $"a row for each, or one for {BookWords.Other}" : "rows that rate or decline them";
        faults.Add(
            $"the book cannot price {rowsByCode.Sum():N0} of the policies' rows, whose {side.Column} is "
                + $"{listed}{more}; add {remedy}"
        );
    }

    private static string[] LevelsOf(Column column, int[] codes) =>
        [.. Selection.Of(column.Levels!, codes).Distinct().Order(Level.Order).Select(level => $"'{level}'")];

    private static string[] NumbersOf(Column column, int[] codes) =>
        [.. Selection.Of(column.Numbers!, codes).Distinct().Order().Select(Describe)];

    private static string Describe(double number) => double.IsNaN(number) ? TableAxis.MissingLabel : $"{number}";
}
