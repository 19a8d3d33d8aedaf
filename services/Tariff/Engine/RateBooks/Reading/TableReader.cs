namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>Makes rating tables and marks of a book's rows, and notes what is wrong with them.</summary>
/// <param name="bandsOf">A column's bands in its own tables, which settle where a pair's or a mark's band ends.</param>
internal sealed class TableReader(
    Func<string, BookFactor> factorOf,
    Func<string, IEnumerable<string>> bandsOf,
    BookColumns columns,
    BookFaults faults,
    Limits limits
)
{
    /// <summary>The file writes its decimals with commas.</summary>
    public bool DecimalComma { get; init; }

    /// <summary>One peril's tables, in the order in which the rows first name them.</summary>
    public IEnumerable<RateTable> Tables(string peril, IEnumerable<BookRow> rows)
    {
        foreach (var ofTable in rows.GroupBy(TableKey, Level.Equality))
        {
            string first = ofTable.First().Factor;
            BookRow[] aligned = [.. ofTable.Select(row => Level.SameName(row.Factor, first) ? row : row.Transposed())];
            if (Table(peril, aligned) is { } table)
                yield return table;
        }
    }

    /// <returns>Null if a level cannot be read.</returns>
    public BookMark? Mark(BookRow row)
    {
        BookSide?[] sides = [.. Enumerable.Range(0, row.Columns.Length).Select(side => MarkedSide(row, side))];
        bool declines = BookWords.Is(row.Mark, BookWords.Decline);
        return sides.Contains(null) ? null : new BookMark(declines, row.Peril, sides!, row.Reason);
    }

    /// <summary>Notes the numbers between a table's bands that have neither a relativity nor a mark.</summary>
    public void CheckGaps(RateTable table, IEnumerable<BookMark> marks)
    {
        if (table.Sides is not [{ Kind: SideKind.Bands } side])
            return;
        var marksOnFactor = marks.Where(mark => mark.Sides is [var only] && only.Column == side.Column);
        SideRow[] marked = [.. marksOnFactor.Select(mark => mark.Sides[0].Rows[0])];
        SideRow? furthest = null;
        foreach (var band in side.Rows.Where(row => !row.IsMissing))
        {
            if (furthest?.Below < band.From && !SpanRange(marked, furthest.Below, band.From))
                faults.Add(
                    $"{side.Column} has a gap between the bands '{furthest.Label}' and '{band.Label}': nothing rates "
                        + $"the numbers from {BandReader.Describe(furthest.Below)} to below "
                        + $"{BandReader.Describe(band.From)}"
                );
            furthest = furthest?.Below > band.Below ? furthest : band;
        }
    }

    /// <summary>Whether some bands together hold every number of a range.</summary>
    private static bool SpanRange(SideRow[] bands, double from, double below)
    {
        double reached = from;
        foreach (var band in bands.Where(band => !band.IsMissing).OrderBy(band => band.From))
        {
            if (band.From <= reached)
                reached = Math.Max(reached, band.Below);
        }

        return reached >= below;
    }

    /// <summary>A slope is a table of its own, and a pair is the same table whichever factor comes first.</summary>
    private static string TableKey(BookRow row)
    {
        var sides = row.Columns.Zip(row.Levels, (column, level) =>
            BookWords.IsSlope(level) ? $"{column}\t{level}" : column
        );
        return string.Join('\n', sides.Order(Level.Equality));
    }

    private BookSide? MarkedSide(BookRow row, int side)
    {
        string level = row.Levels[side];
        if (BookWords.IsSlope(level) || BookWords.Is(level, BookWords.Other))
        {
            faults.Add(row, $"{level} cannot be referred or declined; name a level or a band");
            return null;
        }

        var read = Side([row], side, otherBands: bandsOf).Side;
        return read.Rows.Length == 1 ? read : null;
    }

    private RateTable? Table(string peril, BookRow[] rows)
    {
        // A factor's own table settles its bands alone. A pair's are read beside those.
        bool isPair = rows[0].Columns.Length == 2;
        ReadSide[] read = isPair
            ? [Side(rows, 0, otherBands: bandsOf), Side(rows, 1, otherBands: bandsOf)]
            : [Side(rows, 0, otherBands: _ => [])];
        long cells = read.Aggregate(1L, (product, side) => product * side.Side.Rows.Length);
        if (cells > limits.Levels)
            throw Limits.Exceeded(
                "",
                $"the table of {rows[0].Factor} has more cells",
                limits.Levels,
                nameof(Limits.Levels)
            );
        if (cells == 0)
            return null;

        var table = new RateTable(
            peril,
            [.. read.Select(side => side.Side)],
            [.. Enumerable.Repeat(double.NaN, (int)cells)]
        );
        var filledBy = new BookRow?[cells];
        int? firstAtOne = null;
        foreach (var (index, row) in rows.Index())
        {
            if (read.Any(side => side.RowOfEntry[index] == BookSide.NoRow))
                continue;
            int cell = table.CellAt(read[0].RowOfEntry[index], table.IsPair ? read[1].RowOfEntry[index] : 0);
            if (filledBy[cell] is { } earlier)
            {
                faults.Add(row, $"{row.Describe()} is repeated; it is given at {earlier.Place} too");
                continue;
            }

            filledBy[cell] = row;
            table.Values[cell] = ValueOf(row);
            if (row.Relativity == 1)
                firstAtOne ??= cell;
        }

        return table with
        {
            NamedBase = firstAtOne,
        };
    }

    /// <returns>1 for a row at fault, so that the rest can still be checked.</returns>
    private double ValueOf(BookRow row)
    {
        bool isExponent = row.Levels.Any(level => BookWords.Is(level, BookWords.Power));
        if (row.Relativity is { } value && double.IsFinite(value) && (value > 0 || isExponent))
            return value;
        string fault = row switch
        {
            { Relativity: { } number } => $"has the relativity {number}, which must be above 0",
            { Mark.Length: > 0 } => $"has '{row.Mark}', which is not a number, refer or decline",
            _ => "has no relativity",
        };
        faults.Add(row, $"{row.Describe()} {fault}");
        return 1;
    }

    /// <param name="otherBands">By column, further bands that help to settle where the side's own end.</param>
    private ReadSide Side(BookRow[] entries, int side, Func<string, IEnumerable<string>> otherBands)
    {
        var factor = factorOf(entries[0].Columns[side]);
        string[] labels = Array.ConvertAll(entries, entry => entry.Levels[side]);
        if (factor.TakesNumber && BookWords.IsSlope(labels[0]))
        {
            var kind = BookWords.Is(labels[0], BookWords.Power) ? SideKind.Power : SideKind.PerUnit;
            return new ReadSide(BookSide.Slope(factor.Column, kind), new int[entries.Length]);
        }

        if (BookWords.IsSlope(labels[0]))
            faults.Add(entries[0], $"{factor.Column} has a slope, but the policies do not hold it as a number");
        if (!factor.TakesNumber)
            return LevelSide(factor.Column, labels);
        var neighbours = labels.Concat(otherBands(factor.Column));
        return BandSide(factor.Column, entries, labels, new BandReader(neighbours.Distinct(), DecimalComma));
    }

    private ReadSide LevelSide(string column, string[] labels)
    {
        SideRow[] read = Array.ConvertAll(labels, label => columns.RowOf(column, label));
        SideRow[] rows = [.. read.DistinctBy(row => row.Label, Level.Equality)];
        var timesListed = rows.SelectMany(row => row.Members).CountBy(member => member, Level.Equality);
        foreach (var (member, _) in timesListed.Where(times => times.Value > 1))
            faults.Add($"{column} {member} is repeated: it has a row of its own, and is in a group that has one");

        var placeOf = rows.Index().ToDictionary(row => row.Item.Label, row => row.Index, Level.Equality);
        return new ReadSide(
            new BookSide(column, SideKind.Levels, rows),
            Array.ConvertAll(read, row => placeOf[row.Label])
        );
    }

    private ReadSide BandSide(string column, BookRow[] entries, string[] labels, BandReader reader)
    {
        var bandOf = labels.Distinct().ToDictionary(label => label, reader.Read);
        foreach (var (entry, label) in entries.Zip(labels).Where(entry => bandOf[entry.Second] is null))
        {
            string advice = DateOnly.TryParseExact(label, "yyyy-MM-dd", out _)
                ? "a spreadsheet has turned it into a date, so type it as text, or as [1, 4)"
                : "write it as < 26, [18, 26), 18-25 or 70+";
            faults.Add(entry, $"'{label}' is not a band of {column}; {advice}");
        }

        SideRow[] rows =
        [
            .. bandOf
                .Values.OfType<SideRow>()
                .DistinctBy(row => (row.IsMissing, row.From, row.Below))
                .OrderBy(row => (row.IsMissing, row.From, row.Below)),
        ];
        CheckOverlaps(column, rows);
        int RowOf(string label) => bandOf[label] is { } band ? Array.FindIndex(rows, band.HasBoundsOf) : BookSide.NoRow;
        return new ReadSide(new BookSide(column, SideKind.Bands, rows), Array.ConvertAll(labels, RowOf));
    }

    private void CheckOverlaps(string column, SideRow[] rows)
    {
        SideRow? furthest = null;
        foreach (var band in rows.Where(row => !row.IsMissing))
        {
            if (furthest?.Below > band.From)
                faults.Add(
                    $"the bands '{furthest.Label}' and '{band.Label}' of {column} overlap from "
                        + $"{BandReader.Describe(band.From)}; a band such as [18, 25) excludes its upper bound"
                );

            furthest = furthest?.Below > band.Below ? furthest : band;
        }
    }

    /// <param name="RowOfEntry">For each of the book's rows that was read, its row in the side.</param>
    private sealed record ReadSide(BookSide Side, int[] RowOfEntry);
}
