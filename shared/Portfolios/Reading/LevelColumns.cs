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
        string[] cells = [.. rows.Select((_, code) => column.Cell(code).TrimStart(TextColumn.Typed).ToString())], levels = Array.ConvertAll(cells, Level.Of);

        // Exports write level 3 as 3.0, and 1.5 as 1,5. Undo that, unless it would join levels.
        string[] plain = Array.ConvertAll(levels, level => Decimal().Match(level) is { Success: true } match
            ? match.Groups["zeros"].Success ? match.Groups["whole"].Value : level.Replace(',', '.') : level);
        if (plain.Distinct().Count() == levels.Distinct().Count())
            levels = plain;

        List<string> merged = [];
        foreach (int[] spellings in Enumerable.Range(0, levels.Length).GroupBy(code => levels[code], Level.Equality).Select(group => group.ToArray()).Where(group => group.Length > 1))
        {
            string level = levels[spellings.MaxBy(code => rows[code])];
            Array.ForEach(spellings, code => levels[code] = level);
            if (level != Level.Empty && spellings.DistinctBy(code => cells[code]).Count() > 1)
                merged.Add(string.Join(" = ", spellings.Take(4).Select(code => $"'{cells[code]}'")));
        }

        if (merged.Count > 0)
            calculation.Warn("levels_merged", $"In column '{column.Name}' of {table.Name}, spellings that differ only by case or surrounding spaces are taken as one level.", merged.Count, merged);
        return levels;
    }

    [GeneratedRegex(@"^(?<whole>-?(?:0|[1-9][0-9]*))(?:[.,](?<zeros>00?)|,[0-9]{1,2})$")]
    private static partial Regex Decimal();
}
