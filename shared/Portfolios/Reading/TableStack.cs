namespace Ratewright.Portfolios;

/// <summary>Puts the tables of several files one below the other, matching their columns by name.</summary>
internal sealed class TableStack(TableRequest request, Limits limits)
{
    private readonly List<SourceFile> _files = [];
    private readonly LineNumbers _lines = new();
    private List<TextColumn> _columns = [];
    private RawTable? _first;
    private char? _delimiter;

    /// <param name="name">Empty for a table whose files have their full names already.</param>
    public void Add(string name, RawTable table)
    {
        if ((long)_lines.Count + table.Rows > limits.Rows)
            throw Limits.Exceeded("", "the files have more rows", limits.Rows, nameof(Limits.Rows));
        if (_first is null)
        {
            _first = table;
            _columns = [.. table.Columns];
            _delimiter = table.Delimiter;
        }
        else
        {
            Append(name.Length > 0 ? name : table.Files[0].Name, table);
        }

        // A file may be an archive of several itself.
        foreach (var file in table.Files)
        {
            string path = name.Length == 0 || file.Name.Length == 0 ? name + file.Name : $"{name}/{file.Name}";
            _files.Add(file with { Name = path, FirstRow = _lines.Count + file.FirstRow });
        }

        _lines.Append(table.Lines, offset: 0);
    }

    /// <returns>Null if nothing was added.</returns>
    public RawTable? ToTable()
    {
        if (_first is null)
            return null;
        return new RawTable(request, _delimiter, [.. _columns], _lines)
        {
            Files = _files,
            HeaderNames = _first.HeaderNames,
            SerialDayZero = _first.SerialDayZero,
        };
    }

    private void Append(string name, RawTable table)
    {
        int widest = Math.Max(_columns.Count, table.Columns.Count);
        _columns.RemoveAll(column => table.Find(column.Name) is null);
        bool nothingNamed = request.Columns.Count == 0;
        Require.That(
            !nothingNamed || 2 * _columns.Count > widest,
            "",
            $"{_files[0].Name} and {name} have different columns, so they are not one table; name each on its own"
        );

        foreach (var column in _columns)
            column.Append(table[column.Name]);
        if (table.Delimiter != _delimiter)
            _delimiter = null;
    }
}
