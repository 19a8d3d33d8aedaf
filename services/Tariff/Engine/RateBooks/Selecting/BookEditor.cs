namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>Applies one selection to a book's tables. The other levels are not refitted.</summary>
/// <param name="rows">Those under review.</param>
/// <param name="allRows">The whole portfolio.</param>
internal sealed class BookEditor(
    BookLedger ledger,
    RatedRows rows,
    RatedRows allRows,
    BookColumns columns,
    Calculation calculation
)
{
    private const int MostLevelsListed = 12;

    private readonly BookFaults _faults = new();

    /// <summary>By a table's place and a cell's labels, why it was set or moved.</summary>
    public Dictionary<(int Place, string Cell), string> Reasons { get; } = [];

    private PlacedTable[] Tables => ledger.Priced.Tables;

    private RateBook Book => ledger.Priced.Book with { Tables = Array.ConvertAll(Tables, placed => placed.Table) };

    public static string KeyOf(RateTable table, int cell) => string.Join('\n', table.LabelsOf(cell));

    /// <returns>What was done, in words.</returns>
    /// <exception cref="InputException">The selection names what the book lacks.</exception>
    public string Apply(RateSelection selection)
    {
        if (selection.Refer || selection.Decline)
            return Mark(selection);
        if (selection.Table.Count > 0)
            return AddTable(selection);
        return selection.Limits ? Limit(selection) : SetCell(selection);
    }

    /// <summary>The places of the tables that a selection names.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public int[] PlacesOf(RateSelection selection)
    {
        int[] places = Find(selection);
        string names = string.Join(", ", Tables.Select(placed => placed.Table.Name).Distinct().DefaultIfEmpty("none"));
        string ofPeril = selection.Peril.Length > 0 ? $" for {selection.Peril}" : "";
        Require.That(
            places.Length > 0,
            "factor",
            $"the rate book has no table '{selection.TableName}'{ofPeril}; it has {names}"
        );
        return places;
    }

    /// <summary>Gives a table other relativities in the same cells, in a step that is on the whole book.</summary>
    public void Revalue(int place, RateTable values) => ledger.Priced.Revalue(place, values, calculation);

    /// <summary>The same for a selection, whose changed cells are noted with its reason.</summary>
    public void Revalue(int place, RateTable values, string reason)
    {
        var before = Tables[place].Table;
        bool IsChanged(int cell) => !values.Values[cell].Equals(before.Values[cell]);

        Revalue(place, values);
        ledger.Touch(Tables[place], IsChanged);
        foreach (int cell in values.Listed.Where(IsChanged))
            Explain(place, cell, reason);
    }

    private static BookRow InOrderOf(RateTable table, BookRow cell) =>
        Level.SameName(table.Sides[0].Column, cell.Factor) ? cell : cell.Transposed();

    private void Explain(int place, int cell, string reason)
    {
        var key = (place, KeyOf(Tables[place].Table, cell));
        if (reason.Length > 0)
            Reasons[key] = Reasons.TryGetValue(key, out string? earlier) ? $"{earlier}; {reason}" : reason;
    }

    private BookPeril[] PerilsOf(RateSelection selection)
    {
        var all = Book.Perils;
        var named = Array.FindAll(all, peril =>
            selection.Peril.Length == 0 || Level.SameName(peril.Name, selection.Peril)
        );
        string names = string.Join(", ", all.Select(peril => peril.Name));
        Require.That(named.Length > 0, "peril", $"the rate book has no peril '{selection.Peril}'; it has {names}");
        return named;
    }

    private int[] Find(RateSelection selection)
    {
        string[] perils = [.. PerilsOf(selection).Select(peril => peril.Name)];
        var named = selection.Cell.Columns.Select(column => column.Trim()).ToHashSet(Level.Equality);
        bool IsNamed(RateTable table) =>
            perils.Contains(table.Peril) && named.SetEquals(table.Sides.Select(side => side.Column));

        return Selection.Where(Tables.Length, place => IsNamed(Tables[place].Table));
    }

    private TableReader Reader()
    {
        var book = Book;
        IEnumerable<string> BandsOf(string column) =>
            from table in book.Tables
            where table.Name == column
            from row in table.Sides[0].Rows
            select row.Label;

        return new TableReader(column => book.FactorOf(column)!, BandsOf, columns, _faults, calculation.Limits);
    }

    /// <summary>Enters the columns of some new rows that the book does not read yet.</summary>
    private void Introduce(BookRow[] added, string assumed)
    {
        var book = ledger.Priced.Book;
        foreach (var (side, column) in added[0].Columns.Index().Where(entry => book.FactorOf(entry.Item) is null))
        {
            var factor = columns.FactorOf(column.Trim(), added.Select(row => row.Levels[side]));
            factor = factor with { Assumed = assumed.Length > 0 ? assumed : null };
            book = book with { Factors = [.. book.Factors, factor] };
        }

        ledger.Priced = ledger.Priced with { Book = book };
    }

    private string Limit(RateSelection selection)
    {
        int[] places = Array.FindAll(PlacesOf(selection), place => !Tables[place].Table.HasSlope);
        Require.That(
            places.Length > 0,
            "factor",
            $"{selection.TableName} is a slope, which has no range or steps to limit; give it breaks"
        );
        foreach (int place in places)
            Revalue(place, TableEdits.Limited(Tables[place], selection), selection.Reason);

        string?[] limits =
        [
            selection.Min is { } min ? $"at least {min}" : null,
            selection.Max is { } max ? $"at most {max}" : null,
            selection.MaxStep is { } step ? $"steps of at most {100 * step:0.##}%" : null,
        ];
        return $"Limit {selection.TableName} to {string.Join(" and ", limits.OfType<string>())}";
    }

    private string SetCell(RateSelection selection)
    {
        var cell = selection.Cell;
        double value = Require.Finite(selection.Relativity!.Value, "relativity");
        if (!cell.Levels.Any(level => BookWords.Is(level, BookWords.Power)))
            Require.Positive(value, "relativity");

        // A pair's table is made if the book lacks it, but a factor's own must be there.
        bool isPair = cell.Factor2.Length > 0;
        int[] places = isPair ? Find(selection) : PlacesOf(selection);
        HashSet<string> perilsSet = [];
        foreach (int place in places)
        {
            if (CellOf(Tables[place].Table, cell) is not { } found)
                continue;

            double[] values = [.. Tables[place].Table.Values];
            values[found] = value;
            Revalue(place, Tables[place].Table with { Values = values });
            NoteSet(place, found, selection.Reason);
            perilsSet.Add(Tables[place].Table.Peril);
        }

        if (isPair)
        {
            foreach (var peril in PerilsOf(selection).Where(peril => !perilsSet.Contains(peril.Name)))
                ExtendPair(peril.Name, cell, places);
        }
        else
        {
            // Each peril may band a factor differently, and a level that one of them lacks must not be skipped.
            var tables = places.Select(place => Tables[place].Table);
            if (tables.LastOrDefault(table => !perilsSet.Contains(table.Peril)) is { } lacking)
                throw NoSuchLevel(lacking, cell.Level);
        }

        return $"Set {cell.Describe()} to {value}";
    }

    private void NoteSet(int place, int cell, string reason)
    {
        ledger.Touch(Tables[place], other => other == cell);
        Explain(place, cell, reason);
    }

    private InputException NoSuchLevel(RateTable table, string level)
    {
        var labels = table.Sides[0].Rows.Select(row => row.Label).ToArray();
        string listed = string.Join("; ", labels.Take(MostLevelsListed));
        string more = labels.Length > MostLevelsListed ? " and more" : "";
        string ofPeril = Book.Perils.Length > 1 ? $" for {table.Peril}" : "";
        return new InputException(
            "level",
            $"the table of {table.Name}{ofPeril} has no level '{level}'; it has {listed}{more}"
        );
    }

    /// <returns>Null if a side has no such row.</returns>
    private int? CellOf(RateTable table, BookRow named)
    {
        int[] found = [.. table.Sides.Zip(InOrderOf(table, named).Levels, RowOf)];
        return found.Contains(BookSide.NoRow) ? null : table.CellAt(found[0], found.ElementAtOrDefault(1));
    }

    /// <summary>A row by its label or, for a band, by any other way to write its bounds.</summary>
    private int RowOf(BookSide side, string label)
    {
        string level = side.Kind == SideKind.Levels ? columns.RowOf(side.Column, label).Label : label;
        int row = Array.FindIndex(side.Rows, own => Level.SameName(own.Label, level));
        if (row != BookSide.NoRow || side.Kind != SideKind.Bands)
            return row;
        var band = new BandReader(side.Rows.Select(own => own.Label).Append(label), decimalComma: false).Read(label);
        return band is null ? BookSide.NoRow : Array.FindIndex(side.Rows, band.HasBoundsOf);
    }

    /// <summary>Lists a cell in a pair's table that has no row or column for it, or in a new one.</summary>
    private void ExtendPair(string peril, BookRow cell, int[] places)
    {
        Introduce([cell], assumed: "");
        bool isSlope = cell.Levels.Any(BookWords.IsSlope);
        int place = places.FirstOrDefault(
            own => Tables[own].Table.Peril == peril && Tables[own].Table.HasSlope == isSlope,
            Tables.Length
        );
        var listed = place < Tables.Length ? BookWriter.RowsOf(Tables[place].Table, peril) : [];
        var tables = Reader().Tables(peril, [.. listed, cell]).ToArray();
        _faults.ThrowIfAny("");
        Put(place, tables[0]);

        NoteSet(place, CellOf(tables[0], cell)!.Value, cell.Reason);
    }

    private string AddTable(RateSelection selection)
    {
        Require.That(
            Find(selection).Length == 0,
            "table",
            $"the rate book has a table '{selection.TableName}' already; set its levels with relativity"
        );
        BookRow[] added = selection.TableRows();
        Introduce(added, selection.Assume);

        var reader = Reader();
        IEnumerable<RateTable> TablesOf(BookPeril peril)
        {
            BookRow[] own = Array.FindAll(added, row => row.Peril.Length == 0 || Level.SameName(row.Peril, peril.Name));
            Require.That(
                own.Length > 0,
                "deductible_credits",
                $"claim_sizes gives none for the book's peril '{peril.Name}'"
            );
            return reader.Tables(peril.Name, own);
        }

        RateTable[] tables = [.. PerilsOf(selection).SelectMany(TablesOf)];
        foreach (var table in tables)
        {
            reader.CheckGaps(table, Book.Marks);
            int place = Tables.Length;
            Put(place, table);
            ledger.Touch(Tables[place], cell => table.EffectOf(cell) != 0);
            foreach (int cell in table.Listed)
                Explain(place, cell, selection.Reason);
        }

        _faults.ThrowIfAny("");
        return $"Add a table of {selection.TableName}";
    }

    /// <summary>Puts a table in the place of another, or at the end.</summary>
    private void Put(int place, RateTable table)
    {
        var book = Book with { Tables = [.. Book.Tables.Take(place), table, .. Book.Tables.Skip(place + 1)] };
        BookReader.Check(book, _faults);
        UnpricedPolicies.Check(book, [table], allRows, _faults, calculation);
        _faults.ThrowIfAny("");

        var placed = PlacedTable.Of(table, book, rows, calculation);
        double[] relative = ledger.Priced.Relative[placed.Peril];
        if (Tables.ElementAtOrDefault(place) is { } old)
            old.OnRows.Multiply(relative, cell => -old.Table.EffectOf(cell), calculation);
        placed.Multiply(relative, calculation);
        ledger.Priced = ledger.Priced with { Tables = [.. Tables.Take(place), placed, .. Tables.Skip(place + 1)] };
        if (placed.HasRowsOutside)
            ledger.Priced.LeaveOutUnpriced(placed);
    }

    private string Mark(RateSelection selection)
    {
        string peril = selection.Peril.Length > 0 ? PerilsOf(selection)[0].Name : "";
        var row = selection.Cell with { Peril = peril, Mark = selection.Decline ? BookWords.Decline : BookWords.Refer };
        Introduce([row], selection.Assume);
        var mark = Reader().Mark(row);
        _faults.ThrowIfAny("");
        if (selection.Assume.Length == 0)
            CheckLevelsExist(mark!);

        var book = ledger.Priced.Book with { Marks = [.. Book.Marks, mark!] };
        ledger.Priced = ledger.Priced with { Book = book };
        bool[] isMarked = rows.Marked(mark!, book, calculation);
        ledger.Touch(isMarked);
        if (selection.Decline)
            ledger.Priced.LeaveOut(isMarked);
        return $"{(selection.Decline ? "Decline" : "Refer")} {row.Describe()}";
    }

    /// <summary>A level that is misspelt would leave the risk that was meant open to quotes.</summary>
    private void CheckLevelsExist(BookMark mark)
    {
        foreach (var side in mark.Sides.Where(side => side.Kind == SideKind.Levels))
        {
            var row = side.Rows[0];
            var listed = Book
                .Tables.SelectMany(table => table.Sides)
                .Where(own => own.Column == side.Column)
                .SelectMany(own => own.Rows);
            bool isListed = listed.SelectMany(own => own.Members).Intersect(row.Members, Level.Equality).Any();
            if (!isListed && !columns.MayHold(side.Column, row))
                calculation.Warn(
                    "marked_level_unseen",
                    $"No policy and no table has the level '{row.Label}' of '{side.Column}', which a selection refers "
                        + "or declines. Check its spelling."
                );
        }
    }
}
