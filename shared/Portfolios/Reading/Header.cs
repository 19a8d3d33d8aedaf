namespace Ratewright.Portfolios;

/// <summary>A file is a table, but not one with the wanted columns.</summary>
internal sealed class MissingColumnException(string reason) : Exception(reason);

/// <summary>A table's header row, found below any titles.</summary>
/// <param name="Shift">1 where data rows start with a row name that the header lacks, as R writes them.</param>
internal sealed record Header(int Line, string[] Names, int Shift)
{
    private const int ListedNames = 30;
    private const int ListedLength = 40;

    /// <summary>The most wanted columns in one row, and the rows that have the commonest width above 1.</summary>
    public static (int Columns, int Rows) Score(List<SampleRow> sample, TableRequest request)
    {
        var best = sample.MaxBy(row => Matches(row, request));
        if (best is null)
            return (0, 0);
        bool headerIsOneCell = request.Columns.Count > 0 && best.Cells.Length <= 1;
        var rowsByWidth = sample.Where(row => row.Filled > 1).CountBy(row => row.Cells.Length);
        int regularRows = rowsByWidth.Select(width => width.Value).DefaultIfEmpty().Max();
        return (Matches(best, request), headerIsOneCell ? 0 : regularRows);
    }

    /// <param name="delimiter">Null for a typed format.</param>
    public static Header Find(List<SampleRow> sample, TableRequest request, char? delimiter)
    {
        var filled = sample.FindAll(row => row.Filled > 0);
        Require.That(filled.Count > 0, "", "the file is empty");
        int given = request.Format.HeaderRow;
        var header = given > 0 ? sample.Find(row => row.Line == given) : Likeliest(filled, request);
        Require.That(header is not null, "", $"format.header_row is {given}, but no row starts there");

        var below = filled.FindAll(row => row.Line > header.Line);
        bool mayBeFromR = delimiter is not (null or ',');
        bool hasRowNames = mayBeFromR && StartWithRowNames(below, header);
        string[] names = header.Cells is ["", .. var named] ? [request.NameOfFirstColumn, .. named] : header.Cells;
        return new Header(header.Line, names, hasRowNames ? 1 : 0);
    }

    /// <summary>A name as it is compared: without case, and with its spaces and accents written one way.</summary>
    public static string Key(string name)
    {
        string[] words = name.Replace('\uFEFF', ' ').Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        return Level.Of(string.Join(' ', words)).ToUpperInvariant();
    }

    public static bool SameName(string left, string right) => Key(left) == Key(right);

    /// <summary>The places of the columns to read.</summary>
    /// <exception cref="MissingColumnException">A column is absent, and is not optional.</exception>
    public int[] Select(TableRequest request)
    {
        int[] wanted = [.. request.Columns.Select(IndexOf).Where(index => index >= 0)];
        var named = Enumerable.Range(0, Names.Length).Where(index => Names[index].Length > 0);
        var others = request.AllColumns ? named.DistinctBy(index => Key(Names[index])) : [];
        int[] selected = [.. others.Union(wanted)];
        return selected.Length > 0
            ? selected
            : throw new MissingColumnException("the file has none of the columns asked for");
    }

    /// <summary>Every row has one cell more than the header, and no two start alike.</summary>
    private static bool StartWithRowNames(List<SampleRow> rows, SampleRow header)
    {
        bool HasOneMoreCell(SampleRow row) => row.Cells.Length == header.Cells.Length + 1 && row.Cells[^1].Length > 0;

        if (rows.Count == 0 || !rows.TrueForAll(HasOneMoreCell))
            return false;
        return rows.DistinctBy(row => row.Cells[0]).Count() == rows.Count;
    }

    /// <returns>
    /// The row above the first line of dashes, if that may be a header; else null. A database client echoes its query
    /// above the header, and underlines the header alone.
    /// </returns>
    private static SampleRow? Underlined(List<SampleRow> rows)
    {
        int rule = rows.FindIndex(1, row => row.IsRule);
        bool hasRowsBelow = rule + 2 < rows.Count;
        if (rule < 0 || !hasRowsBelow)
            return null;
        var above = rows[rule - 1];
        bool isAsWide = rows[rule].Filled >= above.Filled;
        return isAsWide && !above.Cells.Any(IsNumber) ? above : null;
    }

    /// <summary>The first row with the most wanted columns; failing that, one that is as wide as the table.</summary>
    private static SampleRow? Likeliest(List<SampleRow> rows, TableRequest request)
    {
        int usual = rows.CountBy(row => row.Filled).MaxBy(width => (width.Value, width.Key)).Key;
        bool IsWide(SampleRow row) => row.Filled >= Math.Max(Math.Min(2, usual), usual - 1) && 2 * row.Filled > usual;

        var underlined = Underlined(rows);
        return rows.MaxBy(row => (Matches(row, request), IsWide(row) && !row.IsRule, row == underlined));
    }

    private static bool IsNumber(string cell) => NumberText.Parse(cell).IsNumber;

    private static int Matches(SampleRow row, TableRequest request) =>
        request.Columns.Select(column => Key(column.Name)).Intersect(row.Cells.Select(Key)).Count();

    /// <returns>The column's place, or -1 for an optional one that is absent.</returns>
    private int IndexOf(WantedColumn column)
    {
        int[] found = [.. Enumerable.Range(0, Names.Length).Where(index => SameName(Names[index], column.Name))];
        if (found.Length == 1)
            return found[0];
        if (found.Length > 1)
        {
            int[] exact = Array.FindAll(found, index => Names[index] == column.Name.Trim());
            Require.That(exact.Length == 1, "", $"line {Line} has {found.Length} columns named '{column.Name}'");
            return exact[0];
        }

        if (column.Optional)
            return -1;
        string[] named = [.. Names.Where(name => name.Length > 0).Select(Shortened)];
        string hint = Spelling.Likeliest(column.Name, named) is { } meant ? $"; the nearest is '{meant}'," : "";
        throw new MissingColumnException(
            $"there is no column '{column.Name}'{hint} among {string.Join(", ", named.Take(ListedNames))}"
        );
    }

    private static string Shortened(string name) => name.Length > ListedLength ? name[..ListedLength] + "…" : name;
}
