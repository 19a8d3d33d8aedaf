namespace Ratewright.Portfolios;

/// <summary>A table's header row, found below any titles.</summary>
/// <param name="Shift">1 where data rows start with a row name that the header lacks, as R writes them.</param>
internal sealed record Header(int Line, string[] Names, int Shift)
{
    /// <summary>The most wanted columns in one row, and the rows that have the commonest width above 1.</summary>
    public static (int Columns, int Rows) Score(List<SampleRow> sample, TableRequest request) =>
        (
            sample.Select(row => Matches(row, request)).DefaultIfEmpty().Max(),
            sample
                .Where(row => row.Cells.Count(cell => cell.Length > 0) > 1)
                .CountBy(row => row.Cells.Length)
                .Select(width => width.Value)
                .DefaultIfEmpty()
                .Max()
                is var rows
            && (request.Columns.Count == 0 || sample.MaxBy(row => Matches(row, request))?.Cells.Length > 1)
                ? rows
                : 0
        );

    /// <param name="delimiter">Null for a typed format.</param>
    public static Header Find(List<SampleRow> sample, TableRequest request, char? delimiter)
    {
        static int Filled(SampleRow row) => row.Cells.Count(cell => cell.Length > 0);
        Require.That(sample.Exists(row => Filled(row) > 0), "", "the file is empty");
        int usual = sample.Where(row => Filled(row) > 0).CountBy(Filled).MaxBy(width => (width.Value, width.Key)).Key;
        var header =
            request.Format.HeaderRow > 0
                ? sample.Find(row => row.Line == request.Format.HeaderRow)
                    ?? throw new InputException(
                        "",
                        $"format.header_row is {request.Format.HeaderRow}, but no row starts there"
                    )
                : sample.MaxBy(row =>
                    (
                        Matches(row, request),
                        Filled(row) >= Math.Max(Math.Min(2, usual), usual - 1) && Filled(row) * 2 > usual
                    )
                )!;

        var below = sample.Where(row => row.Line > header.Line && Filled(row) > 0).ToArray();
        bool rowNames =
            delimiter is not (null or ',')
            && below.Length > 0
            && below.All(row => row.Cells.Length == header.Cells.Length + 1 && row.Cells[^1].Length > 0)
            && below.DistinctBy(row => row.Cells[0]).Count() == below.Length;
        return new Header(header.Line, header.Cells, rowNames ? 1 : 0);
    }

    /// <summary>A name as it is compared: without case, and with its spaces and accents written one way.</summary>
    public static string Key(string name) =>
        Level
            .Of(
                string.Join(
                    ' ',
                    name.Replace('\uFEFF', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                )
            )
            .ToUpperInvariant();

    /// <returns>The column's place, or -1 for an optional one that is absent.</returns>
    public int IndexOf(WantedColumn column)
    {
        int[] found = [.. Enumerable.Range(0, Names.Length).Where(index => Key(Names[index]) == Key(column.Name))];
        if (found.Length > 1)
            found = Array.FindAll(found, index => Names[index] == column.Name.Trim()) is [var exact]
                ? [exact]
                : throw new InputException("", $"line {Line} has {found.Length} columns named '{column.Name}'");
        if (found.Length > 0 || column.Optional)
            return found.FirstOrDefault(-1);
        string[] named =
        [
            .. Names.Where(name => name.Length > 0).Select(name => name.Length > 40 ? name[..40] + "…" : name),
        ];
        throw new InputException(
            "",
            $"there is no column '{column.Name}'; the nearest is '{Spelling.Nearest(column.Name, named)}', among {string.Join(", ", named.Take(30))}"
        );
    }

    private static int Matches(SampleRow row, TableRequest request) =>
        request.Columns.Select(column => Key(column.Name)).Intersect(row.Cells.Select(Key)).Count();
}
