using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>Reads columns as levels.</summary>
public static partial class LevelColumns
{
    private const int ShownSpellings = 4;

    /// <summary>
    /// Each distinct cell's level, by code. Cells that differ only by case or surrounding spaces get their commonest
    /// spelling.
    /// </summary>
    public static string[] Levels(this RawTable table, TextColumn column, Calculation calculation)
    {
        string[] cells = new string[column.Distinct];
        for (int code = 0; code < cells.Length; code++)
            cells[code] = column.Cell(code).TrimStart(TextColumn.Typed).ToString();
        string[] levels = Array.ConvertAll(cells, Level.Of);

        // Exports write level 3 as 3.0, and 1.5 as 1,5. Undo that, unless it would join levels.
        string[] plain = Array.ConvertAll(levels, PlainDecimal);
        for (int code = 0; code < plain.Length; code++)
            table.Pieces?.Agree(column, $"level {plain[code]}", levels[code]);
        if (plain.Distinct().Count() == levels.Distinct().Count())
            levels = plain;

        string where = $"In column '{column.Name}' of {table.Name}";
        (levels, var merged) = MergeSpellings(levels, cells, column.RowsByCode());
        if (merged.Count > 0)
            calculation.Warn(
                "levels_merged",
                $"{where}, spellings that differ only by case or surrounding spaces are taken as one level.",
                merged.Count,
                merged
            );

        var twins = NearTwins(levels);
        if (twins.Count > 0)
            calculation.Warn(
                "levels_similar",
                $"{where}, some levels look alike but are rated separately. "
                    + "If they mean the same, list them together in the factor's groups.",
                twins.Count,
                twins
            );
        return levels;
    }

    private static string PlainDecimal(string level)
    {
        var match = Decimal().Match(level);
        if (!match.Success)
            return level;
        return match.Groups["zeros"].Success ? match.Groups["whole"].Value : level.Replace(',', '.');
    }

    /// <summary>Gives equal levels their commonest spelling.</summary>
    /// <returns>The levels by code, and the spellings that were joined, for showing.</returns>
    private static (string[] Levels, List<string> Merged) MergeSpellings(
        string[] spelled,
        string[] cells,
        int[] rowsByCode
    )
    {
        var levels = new string[spelled.Length];
        List<string> merged = [];
        foreach (var spellings in Enumerable.Range(0, spelled.Length).ToLookup(code => spelled[code], Level.Equality))
        {
            string level = spelled[spellings.MaxBy(code => rowsByCode[code])];
            foreach (int code in spellings)
                levels[code] = level;
            if (level != Level.Empty && spellings.DistinctBy(code => cells[code]).Count() > 1)
                merged.Add(string.Join(" = ", spellings.Take(ShownSpellings).Select(code => $"'{cells[code]}'")));
        }

        return (levels, merged);
    }

    private static List<string> NearTwins(string[] levels) =>
        [
            .. levels
                .Distinct()
                .GroupBy(Outline, Level.Equality)
                .Where(alike => alike.Count() > 1)
                .Select(alike => string.Join(" and ", alike.Take(ShownSpellings).Select(level => $"'{level}'"))),
        ];

    /// <summary>
    /// A level without its spaces or a closing full stop, with full-width letters made plain, or a number without its
    /// spare zeros.
    /// </summary>
    private static string Outline(string level)
    {
        const int FullWidthOffset = 0xFEE0;
        var letters = level
            .TrimEnd('.')
            .Where(letter => !char.IsWhiteSpace(letter))
            .Select(letter => letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - FullWidthOffset) : letter);
        string outline = string.Concat(letters);
        if (PaddedNumber().Match(outline) is not { Success: true, Groups: var number })
            return outline;
        return $"{number["sign"]}{number["whole"]}.{number["fraction"].Value.TrimEnd('0')}";
    }

    [GeneratedRegex(@"^(?<sign>-?)0*(?<whole>[0-9]+)(?:[.,](?<fraction>[0-9]+))?$")]
    private static partial Regex PaddedNumber();

    [GeneratedRegex(@"^(?<whole>-?(?:0|[1-9][0-9]*))(?:[.,](?<zeros>00?)|,[0-9]{1,2})$")]
    private static partial Regex Decimal();
}
