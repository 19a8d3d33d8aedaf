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

    /// <param name="policyOf">A number that a claim's row shares with all others of its policy.</param>
    public static void Sum(ClaimRows claims, RowKeys ids, Func<int, int> policyOf, Calculation calculation)
    {
        var table = claims.Table;
        Dictionary<(int Policy, int Claim, string? Peril), int> firstRows = [];
        List<int> dated = [];
        for (int row = 0; row < table.Rows; row++)
        {
            if (!table.IsUsed(row) || !HasId(ids, row))
                continue;
            var claim = (policyOf(row), ids[row], claims.Perils?[row]);
            if (firstRows.TryAdd(claim, row))
                continue;
            int first = firstRows[claim];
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
