namespace Ratewright.Reporting;

/// <summary>The exported tables of who holds each cover, and of the cells that a rate book refers or refuses.</summary>
internal static class RuleSheets
{
    /// <summary>Those that the tariff has rows for.</summary>
    public static IEnumerable<Sheet> Of(ResolvedTariff tariff) =>
        new[] { Covers(tariff.Covers), Rules(tariff.Marked) }.Where(sheet => sheet.Rows.Count > 0);

    private static Sheet Covers(CoverSet covers)
    {
        object?[] Row(string name, int place)
        {
            var rule = covers.RuleOf(place);
            return
            [
                name,
                CoverWords.Holders(rule),
                rule is { Premium.Count: > 0 } ? string.Join(" + ", rule.Premium) : null,
            ];
        }

        return new Sheet("covers", ["peril", "held_by", "premium_in_force"], [.. covers.Names.Select(Row)]);
    }

    private static Sheet Rules(MarkedCell[] cells)
    {
        static object?[] Row(MarkedCell cell) =>
            [Words.Of(cell.Rule.Action), cell.Label, cell.Rule.Peril, cell.Rule.Reason];
        return new Sheet("rules", ["action", "cell", "peril", "reason"], [.. cells.Select(Row)]);
    }
}
