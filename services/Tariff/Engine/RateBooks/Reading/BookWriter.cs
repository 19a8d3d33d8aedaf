namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>A rate book as the plain rows that give its prices again, with no study beside them.</summary>
internal static class BookWriter
{
    public static BookRow[] RowsOf(RateBook book)
    {
        string Named(string peril) => book.IsOfWholePolicy ? "" : peril;

        List<BookRow> rows =
        [
            .. book.Perils.Select(peril => new BookRow(Named(peril.Name), BookWords.Base, "", peril.Base)),
        ];
        if (book.StatedFee is not null)
            rows.Add(new BookRow("", BookWords.Fee, "", book.Fee));
        if (book.StatedMinimum is not null)
            rows.Add(new BookRow("", BookWords.Minimum, "", book.Minimum));
        foreach (var peril in book.Perils.Where(peril => peril.Tax > 0))
            rows.Add(new BookRow(Named(peril.Name), BookWords.Tax, "", peril.Tax));
        if (book.Coefficient is { } coefficient)
            rows.Add(new BookRow("", BookWords.Coefficient, coefficient.Column, coefficient.Base ?? 1));

        if (!book.IsOfWholePolicy)
            rows.AddRange(book.Covers.SelectMany(CoverRows.Of));
        rows.AddRange(book.Factors.SelectMany(factor => RowsOf(factor, book)));
        rows.AddRange(book.Tables.SelectMany(table => RowsOf(table, Named(table.Peril))));
        rows.AddRange(book.Marks.SelectMany(mark => RowsOf(mark, Named(mark.Peril))));
        return [.. rows];
    }

    /// <summary>A table's listed cells. Each member of a group has a row of its own.</summary>
    public static IEnumerable<BookRow> RowsOf(RateTable table, string peril) =>
        table.Listed.SelectMany(cell => CellRows(peril, table.Sides, table.RowsOf(cell), table.Values[cell]));

    private static IEnumerable<BookRow> RowsOf(BookMark mark, string peril)
    {
        string action = mark.Declines ? BookWords.Decline : BookWords.Refer;
        var cells = CellRows(peril, mark.Sides, rows: new int[mark.Sides.Length], value: null);
        return cells.Select(cell => cell with { Mark = action, Reason = mark.Reason });
    }

    private static IEnumerable<BookRow> RowsOf(BookFactor factor, RateBook book)
    {
        var sides = book.Sides.Where(side => side.Column == factor.Column);
        var levels = sides.SelectMany(side => side.Rows).SelectMany(row => row.Members);
        if (!factor.TakesNumber && BookWords.AreOfNumber(levels))
            yield return new BookRow("", BookWords.Levels, factor.Column, null);
        if (factor.Age)
            yield return new BookRow("", BookWords.Age, factor.Column, null);
        foreach (double code in factor.MissingCodes)
            yield return new BookRow("", BookWords.MissingCode, factor.Column, code);
        if (factor.StandIn is { } standIn && sides.Any(side => side.IsSlope))
            yield return new BookRow("", BookWords.StandIn, factor.Column, standIn);
        if (factor.Assumed is { } assumed)
            yield return new BookRow("", BookWords.Assumed, factor.Column, null) { Level2 = assumed };
    }

    private static IEnumerable<BookRow> CellRows(string peril, BookSide[] sides, int[] rows, double? value)
    {
        var cells = sides[0].Rows[rows[0]].Members.Select(level => new BookRow(peril, sides[0].Column, level, value));
        if (sides is not [_, var second])
            return cells;

        return from cell in cells
            from level in second.Rows[rows[1]].Members
            select cell with
            {
                Factor2 = second.Column,
                Level2 = level,
            };
    }
}
