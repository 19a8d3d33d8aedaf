namespace Ratewright.StudyFiles;

/// <summary>A table of groups, each with a ratio observed several times.</summary>
/// <param name="Parent">What holds the groups, such as regions for their districts.</param>
internal sealed record CredibilityRoles(Choice Group, Choice Ratio, Choice? Weight, Choice? Parent)
{
    /// <returns>Null unless the table has an average or a ratio by group and time, and no exposure.</returns>
    public static CredibilityRoles? Find(TableProfile table)
    {
        static bool IsRatio(ColumnProfile column) =>
            (column.IsNamed(Names.Average) || column.IsNamed(Names.Ratio)) && !column.IsNamed(Names.Quantity);

        var ratio = Array.Find(table.FreeNumbers, IsRatio);
        if (
            ratio is null
            || ratio.ShareWhere(value => value == 0) > 0.5
            || ExposureFinder.FindByLooks(table) is not null
        )
            return null;

        var weight = Array.Find(table.FreeNumbers, column => column != ratio && column.Min >= 0 && IsVolume(column));
        var time = Array.Find(table.Free, column => column != ratio && PeriodFinder.IsNamedAsPeriod(column));
        var others = table
            .Free.Except([ratio, weight, time])
            .OfType<ColumnProfile>()
            .Where(column => column.Distinct < table.Rows)
            .ToArray();
        var group = others
            .Where(column => time is null || table.Combinations(column, time) == table.Rows)
            .MaxBy(column => column.Distinct);

        // Without a time, several columns beside the figures make a table of cells.
        if (group is null || (time is null && others.Length > 1))
            return null;
        var parent = Array.Find(others, column =>
            column.Distinct > 1
            && column.Distinct < group.Distinct
            && table.Combinations(column, group) == group.Distinct
        );

        var roles = new CredibilityRoles(
            table.Use(group, Verdict.Sure($"{group.Distinct:N0} groups")),
            table.Use(ratio, Verdict.Sure("by its name")),
            weight is null ? null : table.Use(weight, Verdict.Sure("the volume behind each ratio")),
            parent is null ? null : table.Use(parent, Verdict.Sure($"each {group.Name} is in one of these"))
        );
        table.LeaveOutTheRest(column =>
            column == time ? "it only orders a group's observations" : "credibility has no use for it"
        );
        return roles;
    }

    private static bool IsVolume(ColumnProfile column) =>
        column.IsNamed(Names.Volume)
        || column.IsNamed(Names.Count)
        || column.IsNamed(Names.Premium)
        || ClaimColumns.IsNamedAsCount(column);
}
