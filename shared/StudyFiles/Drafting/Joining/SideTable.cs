namespace Ratewright.StudyFiles;

/// <summary>A second table of the same policies, such as their claim counts beside their premiums.</summary>
/// <param name="Key">The first table's columns that find a row of it.</param>
/// <param name="Matches">Its own, in the same order.</param>
internal sealed record SideTable(TableProfile Table, ColumnProfile[] Key, ColumnProfile[] Matches, Verdict Verdict)
{
    /// <returns>
    /// The two as one table; null if the second is a list of claims, or shares no key with the first.
    /// </returns>
    public static TableProfile? TryJoin(TableProfile first, TableProfile second)
    {
        if (HoldsOnlyClaimants(first) && !HoldsOnlyClaimants(second))
            (first, second) = (second, first);
        if (ListsClaims(second) || Find(first, second) is not var (side, shareOfFirst, shareOfSecond))
            return null;

        // A list of claims may name its amount in a way that says nothing, but it is of few of the policies.
        bool isOfClaimants = HoldsOnlyClaimants(second);
        if (!isOfClaimants && Math.Max(shareOfFirst, shareOfSecond) < Thresholds.Most)
            return null;
        if (
            !isOfClaimants
            && shareOfFirst < 0.5
            && second.FreeNumbers.Any(ClaimColumns.HasShapeOfCost)
            && !second.Free.Any(column => column.IsNamed(Names.Premium))
        )
            return null;

        // The table that the other holds in full comes first, so that none of its rows has blanks.
        if (!isOfClaimants && shareOfSecond > shareOfFirst && Find(second, first) is var (reversed, _, _))
            return second.JoinedTo(reversed);
        return first.JoinedTo(side);
    }

    /// <summary>A cost on most rows, and no count that makes it the total of several claims.</summary>
    private static bool ListsClaims(TableProfile table)
    {
        var cost = StudyDraft.CostOnEachRow(table);
        return cost is not null && !(CountOfClaimants(table) is { Max: > 1 });
    }

    private static bool HoldsOnlyClaimants(TableProfile table) => CountOfClaimants(table) is not null;

    private static ColumnProfile? CountOfClaimants(TableProfile table) =>
        Array.Find(table.FreeNumbers, column =>
            ClaimColumns.IsNamedAsCount(column)
            && ClaimColumns.CouldCount(column)
            && column.Min == 1
            && column.Mode == 1
            && !column.IsNamed(Names.ClaimId)
        );

    /// <returns>Null unless a key gives nearly every row of the second table a row of its own in the first.</returns>
    private static (SideTable Side, double ShareOfFirst, double ShareOfSecond)? Find(
        TableProfile first,
        TableProfile second
    )
    {
        var period = PeriodFinder.Find(first)?.Column;
        if (new JoinFinder(first, second, period).TryFind() is not { } join)
            return null;
        bool isByPeriod = join.Timing.Kind == JoinTime.Period;
        ColumnProfile[] key =
        [
            .. join.Key.Select(link => link.Policy),
            .. isByPeriod ? [period!] : Array.Empty<ColumnProfile>(),
        ];
        ColumnProfile[] matches =
        [
            .. join.Key.Select(link => link.Claim),
            .. isByPeriod ? [join.Timing.ClaimColumn!] : Array.Empty<ColumnProfile>(),
        ];
        if (second.Combinations(matches) < Thresholds.NearlyAll * second.Rows)
            return null;

        // The rows of one policy's several periods may all find the same row.
        int[] groups = first.Groups(key).OfRow;
        HashSet<int> found = [.. join.RowOfClaim.Where(row => row != Join.NoRow).Select(row => groups[row])];
        int rowsFound = groups.Count(found.Contains);
        double shareOfSecond = (double)join.Matched / second.Rows;
        string reason = $"{rowsFound:N0} of {first.Rows:N0} rows find theirs";
        var verdict =
            shareOfSecond < Thresholds.NearlyAll
                ? Verdict.Unsure($"{reason}, and {join.Unmatched:N0} rows of {second.Name} are left out")
                : Verdict.Sure(reason);
        return (new SideTable(second, key, matches, verdict), (double)rowsFound / first.Rows, shareOfSecond);
    }
}
