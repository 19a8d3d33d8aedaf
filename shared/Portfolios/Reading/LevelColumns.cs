using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>Reads columns as levels.</summary>
public static partial class LevelColumns
{
    /// <summary>Each distinct cell's level, by code. Cells that differ only by case or surrounding spaces get their commonest spelling.</summary>
    public static string[] Levels(this RawTable table, TextColumn column, Calculation calculation)
    {
        var rows = new int[column.Distinct];
        foreach (int code in column.Codes)
            rows[code]++;
        string[] cells = [.. rows.Select((_, code) => column.Cell(code).TrimStart(TextColumn.Typed).ToString())],
            levels = Array.ConvertAll(cells, Level.Of);

        // Exports write level 3 as 3.0, and 1.5 as 1,5. Undo that, unless it would join levels.
        string[] plain = Array.ConvertAll(levels, level => Decimal().Match(level) is { Success: true } match
                ? match.Groups["zeros"].Success
                    ? match.Groups["whole"].Value
                    : level.Replace(',', '.')
                : level);
        if (plain.Distinct().Count() == levels.Distinct().Count())
            levels = plain;

        List<string> merged = [];
        foreach (
            int[] spellings in Enumerable
                .Range(0, levels.Length)
                .GroupBy(code => levels[code], Level.Equality)
                .Select(group => group.ToArray())
                .Where(group => group.Length > 1)
        )
        {
            string level = levels[spellings.MaxBy(code => rows[code])];
            Array.ForEach(spellings, code => levels[code] = level);
            if (level != Level.Empty && spellings.DistinctBy(code => cells[code]).Count() > 1)
                merged.Add(string.Join(" = ", spellings.Take(4).Select(code => $"'{cells[code]}'")));
        }

        if (merged.Count > 0)
            calculation.Warn(
                "levels_merged",
                $"In column '{column.Name}' of {table.Name}, spellings that differ only by case or surrounding spaces are taken as one level.",
                merged.Count,
                merged
            );
        if (
            levels.Distinct().GroupBy(Outline, Level.Equality).Where(alike => alike.Skip(1).Any()).ToArray() is
            { Length: > 0 } similar
        )
        {
            calculation.Warn(
                "levels_similar",
                $"In column '{column.Name}' of {table.Name}, some levels look alike and are kept apart. If they are one, list them in the factor's groups.",
                similar.Length,
                similar.Select(alike => string.Join(" and ", alike.Take(4).Select(level => $"'{level}'")))
            );
        }

        return levels;
    }

    /// <summary>A level without its spaces or a closing full stop, and with full-width letters made plain.</summary>
    private static string Outline(string level) =>
        string.Concat(
            level
                .TrimEnd('.')
                .Where(letter => !char.IsWhiteSpace(letter))
                .Select(letter => letter is >= '\uFF01' and <= '\uFF5E' ? (char)(letter - 0xFEE0) : letter)
        );

    [GeneratedRegex(@"^(?<whole>-?(?:0|[1-9][0-9]*))(?:[.,](?<zeros>00?)|,[0-9]{1,2})$")]
    private static partial Regex Decimal();
}
