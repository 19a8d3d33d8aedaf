using System.Globalization;
using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>Which covers a policy holds, in SQL: by the study's rule, or from a column that lists them.</summary>
internal sealed class SqlCovers
{
    private const string Words = "cover_words";

    private readonly CoverSet _covers;
    private readonly SqlCells _cells;
    private readonly SqlCell? _list;
    private readonly List<(string Column, string Title, SqlLevels Levels)> _lookups = [];
    private readonly List<(string When, string Reason)> _refusals = [];

    // By cover, when a policy holds it.
    private readonly string[] _tests;

    /// <param name="listColumn">Null to follow the study's rule.</param>
    /// <exception cref="InputException">The rule cannot be written in SQL.</exception>
    public SqlCovers(CoverSet covers, SqlCells cells, string? listColumn)
    {
        Require.That(
            listColumn is null || !covers.IsEmpty,
            "",
            "a column of covers would change nothing: this tariff charges every peril to every policy"
        );
        _covers = covers;
        _cells = cells;
        _list = listColumn is null ? null : cells[listColumn];
        _tests = _list is null ? [.. covers.Names.Select((_, cover) => ByRule(covers.RuleOf(cover)))] : ByList();
    }

    /// <summary>When a policy holds a cover; null if all do.</summary>
    public string? Holds(int? cover) => _covers.IsEmpty || cover is null ? null : $"holds_{cover + 1} = 1";

    /// <summary>When a policy holds one of some covers; null if all do.</summary>
    public string? HoldsAny(int?[] covers) =>
        _covers.IsEmpty || covers.Contains(null) ? null : Sql.Any(covers.Select(cover => Holds(cover)!));

    public IEnumerable<(string When, string Reason)> Refusals() =>
        _covers.IsEmpty
            ? []
            :
            [
                .. _refusals,
                ($"NOT {HoldsAny([.. Enumerable.Range(0, _tests.Length).Cast<int?>()])}", "the policy has no cover"),
            ];

    public void AddStages(SqlQuery query)
    {
        query.AddStage(
            "conditions",
            "The levels that say who holds a cover",
            [.. _lookups.Select(lookup => lookup.Levels.Lookup(query, lookup.Column, lookup.Title))]
        );
        if (_list is not null)
            query.AddStage(
                "listed",
                "The covers listed, with a space on each side of every word",
                new SqlColumn(Words, Spaced(_list))
            );
        SqlColumn Holding(string test, int cover) =>
            new($"holds_{cover + 1}", $"CASE {Sql.Comment(_covers.Names[cover])}\n  WHEN {test} THEN 1 ELSE 0\nEND");
        query.AddStage("covers", "The covers that the policy holds", _tests.Select(Holding));
    }

    private static string Spaced(SqlCell list)
    {
        string text = $"REPLACE({list.Text}, {Sql.Text(Level.Empty)}, '')";
        foreach (char separator in CoverSet.Separators)
            text = $"REPLACE({text}, '{separator}', ' ')";
        return $"' ' || REPLACE(REPLACE(REPLACE({text}, '   ', ' '), '  ', ' '), ' ', '  ') || ' '";
    }

    /// <summary>
    /// Takes each name out of the list in turn, the longest first, so that own damage is not also damage.
    /// </summary>
    private string[] ByList()
    {
        var tests = new string[_covers.Names.Count];
        string rest = Words;
        var names = _covers.Names.Select(CoverSet.WordsOf).Index().OrderByDescending(name => name.Item.Length);
        foreach (var (cover, words) in names)
        {
            string without = $"REPLACE({rest}, LOWER({Sql.Text($" {string.Join("  ", words)} ")}), '')";
            tests[cover] = $"{without} <> {rest}";
            rest = without;
        }

        _refusals.Add(($"TRIM({rest}) <> ''", $"'{_list!.Column}' names a cover that the tariff lacks"));
        return tests;
    }

    private string ByRule(TariffCover? rule)
    {
        if (rule is null || rule.Where.Count > 0)
            return Sql.All([.. (rule?.Where ?? []).SelectMany(Tests)]);
        var premiums = rule.Premium.Select(column => $"COALESCE({NumberOf(column)}, 0)");
        return $"{string.Join(" + ", premiums)} > 0";
    }

    private IEnumerable<string> Tests(CoverCondition condition)
    {
        if (condition.Levels.Count > 0)
            yield return $"{Among(condition.Column, condition.Levels)} IS NOT NULL";
        if (condition.Except.Count > 0)
            yield return $"{Among(condition.Column, condition.Except)} IS NULL";
        if (condition.Min.Length > 0)
            yield return Bounded(condition.Column, ">=", condition.Min);
        if (condition.Max.Length > 0)
            yield return Bounded(condition.Column, "<=", condition.Max);
    }

    /// <returns>A column that is NULL unless the cell is one of the levels.</returns>
    private string Among(string column, IEnumerable<string> levels)
    {
        string name = $"among_{_lookups.Count + 1}";
        var places = levels.Select(Level.Of).Distinct(Level.Equality).ToDictionary(level => level, _ => 1);
        _lookups.Add((name, $"A cover's condition on {column}", new SqlLevels(_cells[column], places)));
        return name;
    }

    private string Bounded(string column, string comparison, string bound)
    {
        if (double.TryParse(bound, NumberStyles.Float, CultureInfo.InvariantCulture, out double number))
            return $"{NumberOf(column)} {comparison} {Sql.Number(number)}";

        bool isDate = DateOnly.TryParseExact(bound, "yyyy-MM-dd", out _);
        Require.That(
            isDate,
            "",
            $"the query can compare '{column}' with a number or a date such as 2024-01-31, "
                + $"but not with '{bound}'; name a column that lists each policy's covers"
        );
        var cell = _cells[column];
        string hasDate = $"{cell.Text} LIKE '____-__-__%'";
        Refuse($"NOT ({hasDate} OR {cell.IsMissing})", $"'{column}' is not a date such as 2024-01-31");
        return $"{hasDate} AND SUBSTR({cell.Text}, 1, 10) {comparison} {Sql.Text(bound)}";
    }

    private string NumberOf(string column)
    {
        var cell = _cells[column].AsNumber();
        Refuse(cell.IsNoNumber, $"'{column}' is not a number");
        return cell.Number;
    }

    private void Refuse(string when, string reason)
    {
        if (!_refusals.Contains((when, reason)))
            _refusals.Add((when, reason));
    }
}
