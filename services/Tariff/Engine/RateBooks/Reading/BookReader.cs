namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>
/// Makes a rate book of its plain rows. It notes every fault, and returns what it can read beside them.
/// </summary>
internal sealed class BookReader(BookColumns columns, BookFaults faults, Calculation calculation)
{
    /// <summary>
    /// Beyond this multiple either way, a relativity was probably typed as an index or as a discount.
    /// </summary>
    private const double ImplausibleRelativity = 20;

    /// <param name="known">The portfolio's perils, whose spelling and order the book takes.</param>
    public RateBook Read(IEnumerable<BookRow> typed, bool decimalComma, string[] known)
    {
        BookRow[] rows = [.. typed.Where(IsWellFormed)];
        BookRow[] settings = Array.FindAll(rows, row => BookWords.IsKeyword(row.Factor));
        BookRow[] cells = Array.FindAll(rows, row => !BookWords.IsKeyword(row.Factor));
        BookRow[] rated = Array.FindAll(cells, row => !BookWords.IsMark(row.Mark));

        var amounts = new BookAmounts(settings, faults);
        BookPeril[] perils = AsInPortfolio(
            amounts.Perils(rows, unnamed: known is [var only] ? only : BookWords.WholePolicy),
            known
        );
        var book = new RateBook(perils, Factors(cells, amounts), [], [])
        {
            StatedFee = amounts.OfPolicy(BookWords.Fee),
            StatedMinimum = amounts.OfPolicy(BookWords.Minimum),
            Coefficient = amounts.Coefficient(),
            Covers = CoverRows.Read(settings, faults),
            IsOfWholePolicy = rows.All(row => row.Peril.Length == 0),
        };

        var ownLevels = rated
            .Where(row => row.Factor2.Length == 0)
            .ToLookup(row => row.Factor, row => row.Level, Level.Equality);
        var reader = new TableReader(
            column => book.FactorOf(column)!,
            column => ownLevels[column],
            columns,
            faults,
            calculation.Limits
        )
        {
            DecimalComma = decimalComma,
        };
        IEnumerable<RateTable> TablesOf(BookPeril peril) =>
            reader.Tables(
                peril.Name,
                rated.Where(row => row.Peril.Length == 0 || Level.SameName(row.Peril, peril.Name))
            );

        book = book with
        {
            Tables = [.. perils.SelectMany(TablesOf)],
            Marks = [.. cells.Where(row => BookWords.IsMark(row.Mark)).Select(reader.Mark).OfType<BookMark>()],
        };
        foreach (var table in book.Tables)
            reader.CheckGaps(table, book.Marks);
        Check(book, faults);
        WarnOfImplausible(rated);
        return book;
    }

    /// <summary>Notes where a book's tables do not go together.</summary>
    public static void Check(RateBook book, BookFaults faults)
    {
        foreach (var factor in book.Factors)
        {
            var slopes = book.Sides.Where(side => side.Column == factor.Column && side.IsSlope);
            if (slopes.DistinctBy(side => side.Kind).Count() > 1)
                faults.Add($"{factor.Column} has slopes both {BookWords.PerUnit} and {BookWords.Power}; keep one kind");
            if (slopes.Any() && book.Tables.Any(table => BandsSlopeBy(table, factor.Column)))
                faults.Add($"{factor.Column} has a slope, so its bands cannot also vary another factor's slope");
        }

        foreach (var pair in book.Tables.Where(table => table.IsPair))
        {
            foreach (var side in pair.Sides.Where(side => side.Kind == SideKind.Levels))
                CheckAgainstOwnTable(pair, side, book, faults);
        }
    }

    /// <summary>Whether a table gives a slope for each band of a column.</summary>
    public static bool BandsSlopeBy(RateTable table, string column) =>
        table.HasSlope && table.Sides.Any(side => side.Column == column && side.Kind == SideKind.Bands);

    /// <summary>The book's perils, spelt and ordered as the portfolio's are.</summary>
    private static BookPeril[] AsInPortfolio(BookPeril[] perils, string[] known)
    {
        string Respelt(string name) => Array.Find(known, own => Level.SameName(own, name)) ?? name;

        var respelt = perils.Select(peril => peril with { Name = Respelt(peril.Name) });
        return [.. respelt.OrderBy(peril => Array.IndexOf(known, peril.Name))];
    }

    /// <summary>A pair's cell that is misspelt would silently be 1.</summary>
    private static void CheckAgainstOwnTable(RateTable pair, BookSide side, RateBook book, BookFaults faults)
    {
        var own = book.Tables.FirstOrDefault(table => table.Peril == pair.Peril && table.Name == side.Column);
        var levels = side.Rows.SelectMany(row => row.Members).Where(level => level != BookWords.Other);
        foreach (string level in levels.Where(level => own?.Sides[0].RowOf(level) == BookSide.NoRow))
            faults.Add($"the table {pair.Name} has the level '{level}', which the table of {side.Column} lacks");
    }

    private bool IsWellFormed(BookRow row)
    {
        string? fault = row switch
        {
            { Factor.Length: 0 } => "the row names no factor",
            _ when BookWords.IsKeyword(row.Factor) => null,
            { Factor: ['(', .., ')'] } =>
                $"'{row.Factor}' is not {BookWords.Base}, {BookWords.Fee}, {BookWords.Minimum} or {BookWords.Tax}",
            { Level.Length: 0 } => $"the row names no level of {row.Factor}; the level of empty cells is {Level.Empty}",
            _ when (row.Factor2.Length == 0) != (row.Level2.Length == 0) => "a pair needs both factor2 and level2",
            _ when Level.SameName(row.Factor, row.Factor2) => "a pair needs two different factors",
            { Relativity: not null, Mark.Length: > 0 } => "give a relativity or a mark, and not both",
            _ => null,
        };
        if (fault is not null)
            faults.Add(row, fault);
        return fault is null;
    }

    private BookFactor[] Factors(BookRow[] cells, BookAmounts amounts)
    {
        var mentions = cells.SelectMany(row => row.Columns.Zip(row.Levels, (column, level) => (column, level)));
        var levelsByColumn = mentions.GroupBy(mention => mention.column, mention => mention.level, Level.Equality);
        return [.. levelsByColumn.Select(levels => amounts.Settle(columns.FactorOf(levels.Key, levels)))];
    }

    private void WarnOfImplausible(BookRow[] rated)
    {
        static bool IsImplausible(BookRow row) =>
            row.Relativity is >= ImplausibleRelativity or < 1 / ImplausibleRelativity
            && !row.Levels.Any(BookWords.IsSlope);

        BookRow[] odd = Array.FindAll(rated, IsImplausible);
        if (odd.Length > 0)
            calculation.Warn(
                "implausible_relativity",
                $"In the rate book, {odd[0].Describe()} multiplies the premium by {odd[0].Relativity}. Check that "
                    + "relativities are written as 1.25, and not as an index of 125 or a loading of 0.25.",
                odd.Length,
                odd.Select(row => row.Place)
            );
    }
}
