using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// One peril's claims as the policies table gives them, by row. Either array is null without its column.
/// </summary>
internal sealed record PerilCells(PerilColumns Columns, int[]? Counts, double[]? Amounts)
{
    /// <summary>The name of the one peril of a portfolio that is not split.</summary>
    public const string All = "all";

    public string Name => Columns.Name;

    /// <summary>The perils that the settings name, or the one of all claims.</summary>
    /// <exception cref="InputException">The settings contradict each other.</exception>
    public static PerilColumns[] Named(PolicyTable spec)
    {
        var all = new PerilColumns
        {
            Name = All,
            ClaimCount = spec.ClaimCount,
            ClaimAmount = spec.ClaimAmount,
            ClaimAverage = spec.ClaimAverage,
        };
        bool namesAll = all.ClaimCount.Length + all.ClaimAmount.Length + all.ClaimAverage.Length > 0;
        Require.That(
            spec.Perils.Count == 0 || !namesAll,
            "policies.perils",
            "give perils, or claim_count and claim_amount, not both"
        );
        Require.Distinct(spec.Perils.Select(peril => peril.Name), "policies.perils");
        Require.That(spec.Perils.All(peril => peril.Name.Length > 0), "policies.perils", "each needs a name");
        PerilColumns[] perils = spec.Perils.Count > 0 ? [.. spec.Perils] : [all];
        foreach (var peril in perils.Where(peril => peril.ClaimAverage.Length > 0))
        {
            Require.That(
                peril.ClaimAmount.Length == 0,
                "policies.claim_average",
                "give an average or a total (claim_amount), not both"
            );
            Require.That(
                peril.ClaimCount.Length > 0,
                "policies.claim_average",
                "needs claim_count, by which it is multiplied"
            );
        }

        return perils;
    }

    /// <param name="hasCancellations">A row of negative exposure may take claims back too.</param>
    public static PerilCells Read(CheckedTable table, PerilColumns columns, bool hasCancellations)
    {
        int[]? counts = columns.ClaimCount.Length > 0 ? table.ClaimCounts(columns.ClaimCount, hasCancellations) : null;
        if (columns.ClaimAverage.Length > 0)
            return new PerilCells(columns, counts, TotalsOfAverages(table, columns.ClaimAverage, counts!));
        double[]? amounts =
            columns.ClaimAmount.Length > 0 ? table.Amounts(columns.ClaimAmount, Blank.MaybeNoClaims) : null;
        return new PerilCells(columns, counts, amounts);
    }

    /// <summary>Adds one row's claims to another's.</summary>
    public void Move(int from, int to)
    {
        if (Counts is not null)
        {
            Counts[to] += Counts[from];
            Counts[from] = 0;
        }

        if (Amounts is not null)
        {
            Amounts[to] = ClaimTotals.Add(Amounts[to], Amounts[from]);
            Amounts[from] = 0;
        }
    }

    public void RequireNoNegativeCount(CheckedTable table)
    {
        int row = Counts is null ? -1 : table.RowsFor(Reason.Used).FirstOrDefault(row => Counts[row] < 0, -1);
        if (row >= 0)
            throw table.Raw.Fault(
                table.Raw[Columns.ClaimCount],
                row,
                "is not a claim count: with the row's cancellations it must come to 0 or more"
            );
    }

    private static double[] TotalsOfAverages(CheckedTable table, string column, int[] counts)
    {
        // A row without claims has no average, whatever its cell holds.
        double[] totals = table.AmountsOrBlanks(column);
        for (int row = 0; row < totals.Length; row++)
            totals[row] = counts[row] == 0 ? 0 : counts[row] * totals[row];
        table.MarkMissing(totals, column, Blank.MaybeNoClaims);
        return totals;
    }
}
