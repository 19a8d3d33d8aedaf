namespace Ratewright.Portfolios;

/// <summary>
/// What one or more id columns identify together. Each such key has a number, and a list of its rows.
/// </summary>
internal sealed class RowKeys
{
    public const int None = IdColumn.None;

    // An id that the table does not have. An empty one may be part of a key, so that is not the same.
    private const int Unmatched = -2;
    private const string BetweenParts = " | ";

    private readonly RawTable _table;
    private readonly IdColumn[] _parts;

    // For each column after the first: the key so far and that column's id make the next key.
    private readonly Dictionary<(int Key, int Id), int>[] _steps;

    // Null for a key of one column.
    private readonly int[]? _keyOfRow;

    // Each key's rows, as a chain in the order of the file. They are linked when first needed.
    private int[]? _firstRow;
    private int[] _nextRow = [];

    public RowKeys(RawTable table, IReadOnlyList<string> columns, Calculation calculation)
    {
        _table = table;
        _parts = [.. columns.Select(name => new IdColumn(table[name]))];
        _steps = [.. _parts.Skip(1).Select(_ => new Dictionary<(int, int), int>())];
        foreach (var part in _parts)
            part.WarnOfRounding(table, calculation);
        if (_parts.Length > 1)
            _keyOfRow = [.. Enumerable.Range(0, table.Rows).Select(Combine)];
    }

    /// <summary>Every key's number is below this.</summary>
    public int Count => _keyOfRow is null ? _parts[0].Cells.Distinct : _steps[^1].Count;

    /// <summary>Each row has a key of its own, whose number is the row's.</summary>
    public bool AreUnique => _keyOfRow is null ? _parts[0].IsUnique : Count == _table.Rows;

    /// <summary>The keys that have several rows.</summary>
    public IEnumerable<int> Repeated
    {
        get
        {
            if (AreUnique)
                return [];
            int[] firstRow = Link();
            return Enumerable.Range(0, Count).Where(key => firstRow[key] >= 0 && _nextRow[firstRow[key]] >= 0);
        }
    }

    /// <summary>A row's key; <see cref="None"/> if all its ids are empty.</summary>
    public int this[int row] => _keyOfRow is null ? _parts[0][row] : _keyOfRow[row];

    /// <summary>The columns that a setting names, which has one field for a single column and one for a list.</summary>
    public static string[] Named(string single, IEnumerable<string> list, string field)
    {
        string[] columns = [.. list];
        Require.That(single.Length == 0 || columns.Length == 0, field, "give one column or a list of them, not both");
        Require.That(columns.All(name => name.Trim().Length > 0), field, "lists a column without a name");
        Require.Distinct(columns, field);
        return single.Length > 0 ? [single] : columns;
    }

    /// <returns>Null unless some columns are named, and the table has them all.</returns>
    public static RowKeys? IfPresent(RawTable table, string[] columns, Calculation calculation) =>
        columns.Length > 0 && columns.All(name => table.Find(name) is not null)
            ? new RowKeys(table, columns, calculation)
            : null;

    public IEnumerable<int> RowsOf(int key)
    {
        if (key == None)
            return [];
        return AreUnique ? [key] : Chain(Link()[key]);
    }

    public string Text(int row) =>
        string.Join(BetweenParts, _parts.Select(part => part.TextOfCode(part.Cells.Codes[row])));

    /// <summary>For each row of another table, the key here that its own ids spell.</summary>
    public int[] Match(RowKeys other, Calculation calculation)
    {
        int[][] idOfCode =
        [
            .. _parts.Zip(other._parts, (own, theirs) => MatchIds(own, theirs, other._table, calculation)),
        ];
        int IdOf(int part, int row) => idOfCode[part][other._parts[part].Cells.Codes[row]];
        var keys = new int[other._table.Rows];
        for (int row = 0; row < keys.Length; row++)
        {
            int key = IdOf(0, row);
            for (int part = 1; part < _parts.Length; part++)
                key = _steps[part - 1].GetValueOrDefault((key, IdOf(part, row)), Unmatched);
            keys[row] = Math.Max(None, key);
        }

        return keys;
    }

    /// <summary>By the other column's code.</summary>
    private static int[] MatchIds(IdColumn own, IdColumn other, RawTable otherTable, Calculation calculation)
    {
        string[] texts = [.. Enumerable.Range(0, other.Cells.Distinct).Select(other.TextOfCode)];
        int[] ids = Array.ConvertAll(texts, own.Find);
        int[] unmatched =
        [
            .. Enumerable.Range(0, ids.Length).Where(code => ids[code] == None && texts[code].Length > 0),
        ];
        if (unmatched.Length == 0)
            return ids;

        // A spreadsheet strips leading zeros from one file. Restore them, unless the claims themselves tell 007 from 7.
        bool zerosTellApart =
            texts.Any(text => text is ['0', ..])
            && texts.DistinctBy(text => text.TrimStart('0')).Count() < texts.Distinct().Count();
        foreach (int code in unmatched)
        {
            int restored = zerosTellApart ? None : own.FindUnpadded(texts[code]);
            ids[code] = restored == None ? Unmatched : restored;
        }

        string[] joined = [.. unmatched.Where(code => ids[code] >= 0).Select(code => texts[code])];
        if (joined.Length > 0)
            calculation.Warn(
                "ids_without_zeros",
                $"{joined.Length:N0} policy ids of {otherTable.Name} match a policy only without their leading zeros, "
                    + "and are joined so.",
                joined.Length,
                joined
            );
        return ids;
    }

    private int Combine(int row)
    {
        int key = _parts[0][row];
        if (key == None && _parts.All(part => part[row] == None))
            return None;
        for (int part = 1; part < _parts.Length; part++)
        {
            var step = _steps[part - 1];
            var pair = (key, _parts[part][row]);
            if (!step.TryGetValue(pair, out key))
                step[pair] = key = step.Count;
        }

        return key;
    }

    private IEnumerable<int> Chain(int first)
    {
        for (int row = first; row >= 0; row = _nextRow[row])
            yield return row;
    }

    private int[] Link()
    {
        if (_firstRow is not null)
            return _firstRow;
        _firstRow = new int[Count];
        _nextRow = new int[_table.Rows];
        Array.Fill(_firstRow, -1);
        for (int row = _table.Rows - 1; row >= 0; row--)
        {
            int key = this[row];
            if (key == None)
                continue;
            _nextRow[row] = _firstRow[key];
            _firstRow[key] = row;
        }

        return _firstRow;
    }
}
