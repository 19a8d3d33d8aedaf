using System.Globalization;
using System.Text.RegularExpressions;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>
/// Finds the one level of a tariff that a cell or a typed text can mean, such as <c>1</c> for <c>1.0</c> or <c>01</c>.
/// </summary>
public sealed partial class LevelMatcher
{
    private readonly HashSet<string> _known;
    private readonly ILookup<string, string> _byMeaning;

    public LevelMatcher(RatingFactor rated)
        : this(rated.Levels.Concat(rated.Factor.Groups.SelectMany(group => group.Levels).Select(Level.Of))) { }

    public LevelMatcher(IEnumerable<string> levels)
    {
        _known = new HashSet<string>(levels, Level.Equality);
        _byMeaning = _known
            .SelectMany(Meanings, (level, meaning) => (Level: level, Meaning: meaning))
            .ToLookup(entry => entry.Meaning, entry => entry.Level, Level.Equality);
    }

    public bool Knows(string level) => _known.Contains(level);

    /// <returns>Null if the cell could be several of the tariff's levels, or none.</returns>
    public string? OnlyMatch(string cell)
    {
        string[] candidates = [.. Meanings(cell).SelectMany(meaning => _byMeaning[meaning]).Distinct()];
        return candidates is [var only] ? only : null;
    }

    /// <summary>For a number, each value that it can be read as. For other text, the text without its spaces.</summary>
    private static IEnumerable<string> Meanings(string level)
    {
        // Our own files put an apostrophe before a level that a spreadsheet would run.
        if (level.StartsWith('\'') && Csv.Inert(level[1..]) == level)
            level = level[1..];
        string compact = string.Concat(level.Where(letter => !char.IsWhiteSpace(letter)));
        List<string> readings = [];
        if (DecimalNumber().IsMatch(compact))
            readings.Add(compact.Replace(',', '.'));
        if (GroupedThousands().IsMatch(compact))
            readings.Add(compact.Replace(",", "").Replace(".", ""));
        return readings.Count > 0 ? readings.Select(PlainNumber).Distinct() : [compact];
    }

    // A decimal keeps the 28 digits of a long code, where a double would make neighbours equal.
    private static string PlainNumber(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
            ? value.ToString("0.############################", CultureInfo.InvariantCulture)
            : text;

    // An exponent needs its sign, as in R's 1e+05, since 2E1 is more likely a code than twenty.
    [GeneratedRegex("^[-+]?[0-9]{1,20}([.,][0-9]{1,8})?([eE][-+][0-9]{1,2})?$")]
    private static partial Regex DecimalNumber();

    [GeneratedRegex(@"^-?[1-9][0-9]{0,2}((,[0-9]{3})+|(\.[0-9]{3})+)$")]
    private static partial Regex GroupedThousands();
}
