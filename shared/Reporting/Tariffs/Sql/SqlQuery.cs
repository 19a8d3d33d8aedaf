namespace Ratewright.Reporting;

/// <summary>
/// A query in stages, each of which adds columns to the rows of the one before, with the tables that they look up.
/// </summary>
/// <param name="source">What the first stage selects from.</param>
internal sealed class SqlQuery(string source)
{
    /// <summary>SQLite joins at most 64 tables in one SELECT. This leaves room for those of one more term.</summary>
    public const int MostJoins = 50;

    private readonly List<string> _tables = [];
    private readonly List<string> _stages = [];
    private string? _lastStage;

    /// <summary>A table of constants.</summary>
    /// <param name="rows">Each one's values, and what it stands for if they do not say.</param>
    /// <returns>Its name.</returns>
    public string AddTable(string purpose, string columns, IReadOnlyList<(string Values, string? Label)> rows)
    {
        string name = $"lookup_{_tables.Count + 1}";
        var lines = rows.Select(
            (row, place) =>
            {
                string separator = place < rows.Count - 1 ? "," : "";
                return $"({row.Values}){separator}{(row.Label is null ? "" : $" {Sql.Comment(row.Label)}")}";
            }
        );
        _tables.Add(
            $"{Sql.Comment(purpose)}\n{name} ({columns}) AS (VALUES\n{Sql.Indent(string.Join('\n', lines))}\n)"
        );
        return name;
    }

    // Without MATERIALIZED, both databases would work a column out again wherever a later stage uses it.
    public void AddStage(
        string name,
        string purpose,
        IEnumerable<(string Expression, string Column)> columns,
        IEnumerable<string>? joins = null
    )
    {
        List<string> selected = [.. columns.Select(column => $"{column.Expression} AS {column.Column}")];
        if (selected.Count == 0)
            return;
        if (_lastStage is not null)
            selected.Insert(0, $"{_lastStage}.*");
        string[] clauses = [Select(selected), .. joins ?? []];
        _stages.Add($"{Sql.Comment(purpose)}\n{name} AS MATERIALIZED (\n{Sql.Indent(string.Join('\n', clauses))}\n)");
        _lastStage = name;
    }

    public string Finish(IEnumerable<string> columns) =>
        $"WITH\n{string.Join(",\n\n", [.. _tables, .. _stages])}\n\n{Select(columns)}\n";

    private string Select(IEnumerable<string> columns) =>
        $"SELECT\n{Sql.Indent(string.Join(",\n", columns))}\nFROM {_lastStage ?? source}";
}
