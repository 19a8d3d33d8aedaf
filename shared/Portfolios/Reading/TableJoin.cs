using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>A second table, whose columns are set beside those of the first by a key.</summary>
/// <param name="Key">The first table's columns.</param>
/// <param name="Matches">The second table's, in the same order.</param>
internal sealed record TableJoin(TableFile File, string Name, FileFormat Format, string[] Key, string[] Matches)
{
    private const int NoRow = -1;

    // A few repeated keys are stray rows. More than this mean that the key lacks a column.
    private const double MostShareRepeated = 0.01;
    private const int MostStrays = 2;

    /// <exception cref="InputException">The settings name no key, or two of different lengths.</exception>
    public static TableJoin Of(PolicyTable policies, TableFile file)
    {
        var join = policies.Join;
        string[] ids = RowKeys.Named(policies.Id, policies.IdColumns, "policies.id");
        Require.That(join.Key.Count + ids.Length > 0, "policies.join.key", "is needed, or else policies.id");
        string[] key =
            join.Key.Count > 0 ? [.. join.Key] : [.. ids.Append(policies.Period).Where(name => name.Length > 0)];
        string[] matches = join.Matches.Count > 0 ? [.. join.Matches] : key;
        Require.That(
            matches.Length == key.Length,
            "policies.join.matches",
            $"needs a column for each of the key's, in the same order: {string.Join(", ", key)}"
        );
        string name = PortfolioReader.NameOf(join.File, join.Files, "the joined table");
        return new TableJoin(file, name, join.Format ?? new FileFormat(), key, matches);
    }

    /// <summary>Every row of the first table, with the wanted columns of both.</summary>
    /// <exception cref="InputException">Neither has some column, or the key does not pair their rows.</exception>
    public RawTable Read(TableFile first, TableRequest request, Calculation calculation)
    {
        WantedColumn[] Wanted(IEnumerable<WantedColumn> columns, string[] key) =>
            [
                .. key.Select(name => new WantedColumn(name)),
                .. columns.Select(column => column with { Optional = true }),
            ];

        var table = first.Read(request with { Columns = Wanted(request.Columns, Key) }, calculation);
        WantedColumn[] lacking = [.. request.Columns.Where(column => table.Find(column.Name) is null)];
        var ofSecond = new TableRequest(Name, Format, Wanted(lacking, Matches), request.AllColumns);
        var second = File.Read(ofSecond, calculation);
        if (Array.Find(lacking, column => !column.Optional && second.Find(column.Name) is null) is { } absent)
            throw new InputException(
                "",
                $"{table.Name}: there is no column '{absent.Name}', here or in {Name}; "
                    + $"the nearest is '{Spelling.Nearest(absent.Name, [.. table.HeaderNames, .. second.HeaderNames])}'"
            );

        var secondKeys = new RowKeys(second, Matches, calculation);
        var pairing = Pair(table, second, secondKeys, calculation);
        bool isSample = request.SampleRows < int.MaxValue;
        if (!isSample)
            CheckPairing(table, second, secondKeys, pairing, calculation);

        bool IsAdded(TextColumn column)
        {
            bool isWanted = lacking.Any(wanted => Header.SameName(wanted.Name, column.Name));
            bool isOfKey = Matches.Any(name => Header.SameName(name, column.Name));
            return table.Find(column.Name) is null && (isWanted || !isOfKey);
        }

        var summed = second.SummedColumns.Where(IsAdded).ToArray();
        if (summed.Length > 0)
            CheckSharedRows(table, pairing, summed[0], calculation);
        foreach (var column in second.Columns.Where(IsAdded))
        {
            // A count or an amount goes to the first of the rows that share it, or it would count twice.
            HashSet<int> zeroRows = summed.Contains(column) ? pairing.Sharing : [];
            table.Add(Beside(second, column, pairing.Partners, zeroRows));
        }

        return table;
    }

    /// <summary>A column of the second table, in the rows of the first.</summary>
    private static TextColumn Beside(RawTable second, TextColumn column, int[] partners, HashSet<int> zeroRows)
    {
        string[] cells = Settled(second, column);
        var beside = new TextColumn(column.Name);
        foreach (var (row, partner) in partners.Index())
        {
            if (partner == NoRow)
                beside.Add("");
            else
                beside.Add(zeroRows.Contains(row) ? "0" : cells[column.Codes[partner]]);
        }

        return beside;
    }

    /// <summary>
    /// By code. A number or a date whose reading rests on its own file's format is rewritten so that it rests on none.
    /// </summary>
    private static string[] Settled(RawTable second, TextColumn column)
    {
        string[] cells = [.. Enumerable.Range(0, column.Distinct).Select(code => column.Cell(code).ToString())];
        try
        {
            if (column.HoldsNumbers() && column.AsNumbers().Any(number => number.IsAmbiguous || number.NeedsComma))
                return Array.ConvertAll(second.Numbers(column), TextColumn.OfNumber);
            if (column.HoldsDates() && !PeriodCells.AreAllLabels(column))
                return Array.ConvertAll(second.Days(column)[0], day =>
                    double.IsNaN(day) ? "" : $"{DateOnly.FromDayNumber((int)day):yyyy-MM-dd}"
                );
        }
        catch (InputException)
        {
            // It may be wanted only as levels. If not, reading it fails again, with the same advice.
        }

        return cells;
    }

    /// <summary>
    /// The rows of one key are paired in their order. The first table's further ones share the last partner.
    /// </summary>
    private Pairing Pair(RawTable table, RawTable second, RowKeys secondKeys, Calculation calculation)
    {
        var keys = new RowKeys(table, Key, calculation);
        int[] keyOfPartner = keys.Match(secondKeys, calculation);
        var partnersByKey = Enumerable.Range(0, second.Rows).ToLookup(row => keyOfPartner[row]);
        int[] partnerOfRow = [.. Enumerable.Repeat(NoRow, table.Rows)];
        HashSet<int> sharing = [];
        List<int> surplus = [];
        foreach (var ofKey in partnersByKey.Where(ofKey => ofKey.Key != RowKeys.None))
        {
            int[] rows = [.. keys.RowsOf(ofKey.Key)];
            int[] partners = [.. ofKey];
            foreach (var (place, row) in rows.Index())
                partnerOfRow[row] = partners[Math.Min(place, partners.Length - 1)];
            sharing.UnionWith(rows.Skip(partners.Length));
            surplus.AddRange(partners.Skip(rows.Length));
        }

        return new Pairing(partnerOfRow, sharing, surplus, Unmatched: [.. partnersByKey[RowKeys.None]]);
    }

    private void CheckPairing(
        RawTable table,
        RawTable second,
        RowKeys secondKeys,
        Pairing pairing,
        Calculation calculation
    )
    {
        Require.That(
            pairing.Partners.Any(partner => partner != NoRow),
            "policies.join",
            $"no row of {Name} matches one of {table.Name} by {string.Join(" and ", Key)}"
        );
        var surplus = pairing.Surplus;
        if (AreTooManyForStrays(surplus.Count, second))
            throw new InputException(
                "policies.join",
                $"{surplus.Count:N0} rows of {Name} repeat the key of another, as on {second.Place(surplus[0])}; "
                    + "add the column that tells them apart to key, or give a table of single claims as claims"
            );

        int[] unused = [.. pairing.Unmatched.Concat(surplus).Order()];
        if (unused.Length > 0)
            calculation.Warn(
                "joined_rows_left_out",
                $"{unused.Length:N0} of the {second.Rows:N0} rows of {Name} match no row of {table.Name}, or repeat a "
                    + "key. They are left out with any claims that they hold, which then understates the losses. "
                    + "Check the key.",
                unused.Length,
                unused.Select(row => $"{second.Place(row)}: {secondKeys.Text(row)}")
            );
    }

    private static bool AreTooManyForStrays(int repeats, RawTable table) =>
        repeats > Math.Max(MostStrays, MostShareRepeated * table.Rows);

    private void CheckSharedRows(RawTable table, Pairing pairing, TextColumn summed, Calculation calculation)
    {
        int sharing = pairing.Sharing.Count;
        if (sharing == 0)
            return;
        string finding = $"{sharing:N0} rows of {table.Name} share their row of {Name} with an earlier one";
        Require.That(
            !AreTooManyForStrays(sharing, table),
            "policies.join",
            $"{finding}, so '{summed.Name}' cannot be split between them; add the column that tells them apart to key"
        );
        calculation.Warn(
            "joined_rows_shared",
            $"{finding}. Its counts and amounts go to the earlier row alone.",
            sharing,
            pairing.Sharing.Order().Select(table.Place)
        );
    }

    /// <param name="Partners">By row of the first table, its row of the second.</param>
    /// <param name="Sharing">The rows whose partner is also that of an earlier row.</param>
    /// <param name="Surplus">
    /// The second table's rows that are left over once each row of their key has a partner.
    /// </param>
    /// <param name="Unmatched">The second table's rows whose key the first lacks.</param>
    private sealed record Pairing(int[] Partners, HashSet<int> Sharing, List<int> Surplus, int[] Unmatched);
}
