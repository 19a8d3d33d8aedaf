using System.Text.RegularExpressions;

namespace Ratewright.Reporting;

/// <summary>A column that a stage of a query adds, with the joins that it reads.</summary>
internal sealed record SqlColumn(string Name, string Expression, params IReadOnlyList<string> Joins);

/// <summary>
/// A query in stages, each of which adds columns to the rows of the one before, with the tables that they look up.
/// </summary>
/// <param name="source">What the first stage selects from.</param>
internal sealed partial class SqlQuery(string source)
{
    /// <summary>SQLite joins at most 64 tables in one SELECT.</summary>
    public const int MostJoins = 50;

    /// <summary>
    /// SQLite holds the length of a VALUES list in 16 bits. It takes a list of 40,000 rows for a tiny one, and so
    /// searches it from the top for every policy.
    /// </summary>
    private const int MostRowsInList = 10_000;

    private readonly List<string> _tables = [];
    private readonly List<Stage> _stages = [];

    /// <summary>A table of constants.</summary>
    /// <param name="rows">Each one's values, and what it stands for if they do not say.</param>
    /// <returns>Its name.</returns>
    public string AddTable(string purpose, string columns, IReadOnlyList<(string Values, string? Label)> rows)
    {
        string name = $"lookup_{_tables.Count + 1}";
        string[] lists = [.. rows.Chunk(MostRowsInList).Select(ValuesList)];
        string content = lists is [var only]
            ? only
            : string.Join("\nUNION ALL ", lists.Select(list => $"SELECT * FROM ({list}) AS part"));
        _tables.Add($"{Sql.Comment(purpose)}\n{name} ({columns}) AS MATERIALIZED ({content})");
        return name;
    }

    /// <summary>Adds columns that do not read each other, in as many stages as their joins need.</summary>
    public void AddStage(string name, string purpose, params IEnumerable<SqlColumn> columns)
    {
        Stage? stage = null;
        foreach (var column in columns)
        {
            if (stage is null || stage.Joins.Count() + column.Joins.Count > MostJoins)
                _stages.Add(stage = new Stage($"{name}_{_stages.Count + 1}", purpose, []));
            stage.Columns.Add(column);
        }
    }

    /// <param name="results">The last SELECT's columns.</param>
    public string Finish(IEnumerable<string> results)
    {
        string last = $"SELECT\n{Sql.Indent(string.Join(",\n", results))}\nFROM {_stages[^1].Name}";

        // From the last stage back, each passes on only the columns that a later one names.
        var wanted = NamesIn(last).ToHashSet();
        var written = new string[_stages.Count];
        for (int place = _stages.Count - 1; place >= 0; place--)
        {
            var earlier = _stages.Take(place).SelectMany(stage => stage.Columns).Select(column => column.Name);
            string from = place > 0 ? _stages[place - 1].Name : source;
            written[place] = Write(_stages[place], [.. earlier.Where(wanted.Contains)], from);
            wanted.UnionWith(NamesIn(written[place]));
        }

        return $"WITH\n{string.Join(",\n\n", [.. _tables, .. written])}\n\n{last}\n";
    }

    private static string ValuesList((string Values, string? Label)[] rows)
    {
        var lines = rows.Select(
            (row, place) =>
            {
                string separator = place < rows.Length - 1 ? "," : "";
                return $"({row.Values}){separator}{(row.Label is null ? "" : $" {Sql.Comment(row.Label)}")}";
            }
        );
        return $"VALUES\n{Sql.Indent(string.Join('\n', lines))}\n";
    }

    /// <remarks>
    /// A database merges plain stages, and then works a column out again at each of its uses. MATERIALIZED would stop
    /// that, but also keep a filter on a view from reaching the policies. A union with no rows stops only the merging.
    /// PostgreSQL merges unions of unions too, unless they have a WHERE.
    /// </remarks>
    private static string Write(Stage stage, string[] passedOn, string from)
    {
        var added = stage.Columns.Select(column => $"{column.Expression} AS {column.Name}");
        string[] selected = passedOn.Length > 0 ? [Wrapped(passedOn), .. added] : [.. added];
        string nulls = Wrapped(Enumerable.Repeat("NULL", passedOn.Length + stage.Columns.Count));
        string[] clauses =
        [
            $"SELECT\n{Sql.Indent(string.Join(",\n", selected))}",
            $"FROM {from}",
            .. stage.Joins,
            $"WHERE 1 = 1 UNION ALL SELECT {nulls} WHERE 1 = 0",
        ];
        return $"{Sql.Comment(stage.Purpose)}\n{stage.Name} AS (\n{Sql.Indent(string.Join('\n', clauses))}\n)";
    }

    private static string Wrapped(IEnumerable<string> names) =>
        string.Join(",\n", names.Chunk(12).Select(line => string.Join(", ", line)));

    private static IEnumerable<string> NamesIn(string sql) => Word().Matches(sql).Select(word => word.Value);

    [GeneratedRegex("[a-z][a-z0-9_]*")]
    private static partial Regex Word();

    private sealed record Stage(string Name, string Purpose, List<SqlColumn> Columns)
    {
        public IEnumerable<string> Joins => Columns.SelectMany(column => column.Joins);
    }
}
