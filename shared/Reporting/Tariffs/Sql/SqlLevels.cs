using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Ratewright.Reporting;

/// <summary>Finds a cell among some levels, whatever type its column has in the database.</summary>
/// <remarks>
/// The cell's text is tried first. Failing that, a number matches the only level with its value, so that 3.00 is 3 and
/// 3 is 03. Where the levels say yes or no, so do true and false, and 1 and 0.
/// </remarks>
internal sealed partial class SqlLevels
{
    /// <summary>Beyond this, two codes may be the same floating-point number.</summary>
    private const double LargestCode = 1e15;

    private static readonly (string Yes, string No)[] Words = [("true", "false"), ("1", "0"), ("yes", "no")];

    /// <summary>One of these alone, such as N, may mean anything.</summary>
    private static readonly (string Yes, string No)[] Letters = [("y", "n"), ("t", "f")];

    private readonly SqlCell _cell;
    private readonly Dictionary<string, int> _names;
    private readonly (double Code, int Place)[] _codes;

    /// <param name="places">What each level stands for.</param>
    public SqlLevels(SqlCell cell, IReadOnlyDictionary<string, int> places)
    {
        _cell = cell;
        _names = new Dictionary<string, int>(places, Level.Equality);
        foreach (var (spelling, place) in AsBooleans(places))
            _names.TryAdd(spelling, place);
        _codes = [.. Codes(_names)];
        if (_codes.Length > 0)
            cell.AsCode();
    }

    /// <summary>A column with the cell's place; NULL if it is none of the levels.</summary>
    public SqlColumn Lookup(SqlQuery query, string column, string title)
    {
        // The database lowers both sides, since they differ on letters with accents. Names that it cannot tell apart
        // match nothing, and so never repeat a policy's row.
        var spellings = _names.SelectMany(
            level => Spellings(level.Key),
            (level, name) => $"{Sql.Text(name)}, {level.Value}"
        );
        string table = query.AddTable(title, "name, place", [.. spellings.Select(row => (row, (string?)null))]);
        string names =
            $"SELECT LOWER(name) AS name, MIN(place) AS place FROM {table} GROUP BY 1 HAVING MIN(place) = MAX(place)";
        string byName = $"LEFT JOIN ({names}) AS {table}_lower ON {table}_lower.name = {_cell.Text}";
        if (_codes.Length == 0)
            return new SqlColumn(column, $"{table}_lower.place", byName);

        var rows = _codes.Select(level => ($"{Sql.Number(level.Code)}, {level.Place}", (string?)null));
        string codes = query.AddTable($"{title}, as numbers", "code, place", [.. rows]);
        string byCode = $"LEFT JOIN {codes} ON {codes}.code = {_cell.Code}";
        return new SqlColumn(column, $"COALESCE({table}_lower.place, {codes}.place)", byName, byCode);
    }

    /// <summary>SQLite lowers only the letters A to Z.</summary>
    private static IEnumerable<string> Spellings(string level) =>
        Ascii.IsValid(level) ? [level] : new[] { level, level.ToLowerInvariant(), level.ToUpperInvariant() }.Distinct();

    private static IEnumerable<(string Spelling, int Place)> AsBooleans(IReadOnlyDictionary<string, int> places)
    {
        var given = places.Keys.Where(level => level != Level.Empty).ToHashSet(Level.Equality);
        var pairs = Words
            .Where(pair => given.IsSubsetOf([pair.Yes, pair.No]))
            .Concat(Letters.Where(pair => given.SetEquals([pair.Yes, pair.No])));
        foreach (var (yes, no) in pairs)
        {
            foreach (var (level, word, digit) in new[] { (yes, "true", "1"), (no, "false", "0") })
            {
                if (!given.TryGetValue(level, out string? spelt))
                    continue;
                yield return (word, places[spelt]);
                yield return (digit, places[spelt]);
            }
        }
    }

    /// <summary>
    /// The levels that are numbers, but for those whose value two places share, such as 1.1 and 1.10.
    /// </summary>
    private static IEnumerable<(double Code, int Place)> Codes(Dictionary<string, int> names) =>
        names
            .Where(level => PlainNumber().IsMatch(level.Key))
            .GroupBy(level => double.Parse(level.Key, CultureInfo.InvariantCulture), level => level.Value)
            .Where(places => Math.Abs(places.Key) < LargestCode && places.Distinct().Count() == 1)
            .Select(places => (places.Key, places.First()));

    [GeneratedRegex(@"^[-+]?[0-9]+(\.[0-9]+)?([eE][-+][0-9]{1,2})?$")]
    private static partial Regex PlainNumber();
}
