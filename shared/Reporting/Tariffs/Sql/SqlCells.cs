namespace Ratewright.Reporting;

/// <summary>The columns of the policies that a query reads or repeats.</summary>
internal sealed class SqlCells(SqlExport export)
{
    private readonly OrderedDictionary<string, SqlCell> _cells = new(Level.Equality);

    /// <summary>The table, under the name by which the cells know it.</summary>
    public string Source => $"{TableName(export.Table)} AS policy";

    private IReadOnlyList<string> Kept =>
        export.Keep.Count > 0 ? export.Keep : [.. export.Ids.Union(_cells.Keys, Level.Equality)];

    public SqlCell this[string column]
    {
        get
        {
            _cells.TryAdd(column, new SqlCell(column, InPolicies(column), _cells.Count + 1));
            return _cells[column];
        }
    }

    /// <summary>A column's name as the database holds it.</summary>
    public string NameOf(string column)
    {
        // PostgreSQL folds only the letters A to Z.
        static char Folded(char letter) => char.IsAsciiLetterUpper(letter) ? char.ToLowerInvariant(letter) : letter;
        return Sql.Name(export.LowerCaseNames ? string.Concat(column.Select(Folded)) : column);
    }

    /// <summary>Call it once every part of the query has asked for its cells.</summary>
    public void AddStages(SqlQuery query)
    {
        // A tariff without factors reads no column, and a stage needs one.
        var kept = Kept.Select((column, place) => new SqlColumn($"kept_{place + 1}", InPolicies(column)));
        var read = kept.Concat(_cells.Values.SelectMany(cell => cell.Read())).DefaultIfEmpty(new SqlColumn("one", "1"));
        query.AddStage("cells", "Each column as text", read);
        query.AddStage(
            "numbers",
            "And as a number, if it plainly is one",
            _cells.Values.SelectMany(cell => cell.Parsed())
        );
    }

    /// <summary>The columns that the result starts with.</summary>
    public IEnumerable<string> Results() => Kept.Select((column, place) => $"kept_{place + 1} AS {NameOf(column)}");

    // A plain name stays unquoted, so that PostgreSQL finds it whatever its case.
    private static string TableName(string table)
    {
        static bool IsPlain(string part) =>
            !char.IsAsciiDigit(part[0]) && part.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');
        string[] parts = table.Split('.');
        Require.That(parts.All(part => part.Length > 0), "table", "needs a name, such as policies or sales.policies");
        return string.Join('.', parts.Select(part => IsPlain(part) ? part : Sql.Name(part)));
    }

    // Qualified, since SQLite takes an unknown name in double quotes for a text.
    private string InPolicies(string column) => $"policy.{NameOf(column)}";
}
