namespace Ratewright.Portfolios;

/// <summary>Finds the rows of a claims table that are one claim's parts under several perils.</summary>
internal static class SplitClaims
{
    /// <summary>A row that is a whole claim.</summary>
    public const int None = -1;

    /// <summary>
    /// By their ids or, without any, by being one policy's losses of one day, each under another peril.
    /// </summary>
    /// <param name="ids">Null if the table names none.</param>
    /// <returns>By row, the first row of its claim if that has several; null if no claim has.</returns>
    public static int[]? Find(ClaimRows claims, RowKeys? ids, Calculation calculation)
    {
        bool tellsDays = claims is { Days: not null, PolicyKeys: not null };
        if (claims.Perils is not { } perils || (ids is null && !tellsDays))
            return null;

        bool IsIdentified(int row) =>
            ids is null ? claims.PolicyKeys![row] != RowKeys.None : ClaimTotals.HasId(ids, row);
        (int Policy, double Claim) KeyOf(int row) => (claims.PolicyKeys?[row] ?? 0, ids?[row] ?? claims.Days![row]);
        int[][] split =
        [
            .. claims
                .Table.RowsFor(Reason.Used)
                .Where(IsIdentified)
                .GroupBy(KeyOf)
                .Where(rows => rows.Count() > 1 && rows.DistinctBy(row => perils[row]).Count() == rows.Count())
                .Select(rows => rows.ToArray()),
        ];
        if (split.Length == 0)
            return null;

        string which = ids is null ? "losses of one policy on one day" : "claims";
        calculation.Warn(
            "claims_of_several_perils",
            $"{split.Length:N0} {which} have rows of several perils. Each counts as one claim for a layer and in a "
                + "driver's record, and each peril's tariff prices its own part.",
            split.Length,
            split.Select(rows => claims.Table.Raw.Place(rows[0]))
        );

        int[] wholeClaims = [.. Enumerable.Repeat(None, claims.Table.Rows)];
        foreach (int[] rows in split)
            Array.ForEach(rows, row => wholeClaims[row] = rows[0]);
        return wholeClaims;
    }
}
