namespace Ratewright.Portfolios;

/// <summary>Sums the rows of each claim (payments, reserves and recoveries) into the first of them.</summary>
internal static class ClaimTotals
{
    // Payments that cancel leave this share of their size behind in floating point.
    private const double Residue = 1e-12;

    /// <summary>The sum of some amounts, and exactly 0 where they cancel.</summary>
    public static double Add(double sum, double amount)
    {
        double total = sum + amount;
        return Math.Abs(total) <= Residue * Math.Abs(amount) ? 0 : total;
    }

    /// <summary>A row without an id, or with a word such as NULL, is a claim of its own.</summary>
    public static bool HasId(RowKeys ids, int row) =>
        ids[row] != RowKeys.None && !NumberText.Parse(ids.Text(row)).IsMissing;

    /// <summary>By row, the first row of its claim: of those used that have its policy, its id and its peril.</summary>
    /// <param name="ids">Null if each row is a claim.</param>
    public static int[] FirstRows(ClaimRows claims, RowKeys? ids)
    {
        int[] firstRows = [.. Enumerable.Range(0, claims.Table.Rows)];
        Dictionary<(int Policy, int Claim, string? Peril), int> firstOfClaim = [];
        foreach (int row in ids is null ? [] : claims.Table.RowsFor(Reason.Used).Where(row => HasId(ids, row)))
        {
            var claim = (claims.PolicyKeys?[row] ?? 0, ids![row], claims.Perils?[row]);
            if (!firstOfClaim.TryAdd(claim, row))
                firstRows[row] = firstOfClaim[claim];
        }

        return firstRows;
    }

    /// <param name="firstRows">As <see cref="FirstRows"/> gives them.</param>
    public static void Sum(ClaimRows claims, RowKeys ids, int[] firstRows, Calculation calculation)
    {
        var table = claims.Table;
        List<int> dated = [];
        foreach (var (row, first) in firstRows.Index().Where(row => row.Item != row.Index))
        {
            claims.Amounts[first] = Add(claims.Amounts[first], claims.Amounts[row]);
            claims.Amounts[row] = 0;
            claims.Terms?.Merge(first, row);
            if (claims.Accidents is { } accidents && accidents[first] == IdColumn.None)
                accidents[first] = accidents[row];
            if (TakeEarlier(claims.Days, first, row) | TakeEarlier(claims.Periods, first, row))
                dated.Add(first);
            table.LeaveOut(row, Reason.Merged);
        }

        int[] differing = [.. dated.Distinct()];
        if (differing.Length > 0)
            calculation.Warn(
                "claim_dates_differ",
                $"The rows of {differing.Length:N0} claims differ in their date or period, "
                    + "and the earliest is taken as that of the loss. "
                    + "If claim numbers start again each year, add the year's column to claims.id.",
                differing.Length,
                differing.Select(row => $"{table.Raw.Place(row)}: {ids.Text(row)}")
            );
    }

    /// <returns>Whether the two differed.</returns>
    private static bool TakeEarlier<T>(T[]? times, int first, int row)
        where T : IComparable<T>
    {
        if (times is null)
            return false;
        int order = times[row].CompareTo(times[first]);
        if (order < 0)
            times[first] = times[row];
        return order != 0;
    }
}
