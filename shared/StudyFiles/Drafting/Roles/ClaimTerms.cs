namespace Ratewright.StudyFiles;

/// <summary>The columns of a claims table that hold each claim's limit and deductible. Either may be null.</summary>
internal sealed record ClaimTerms(Choice? Limit, Choice? Deductible)
{
    // An amount that is exactly another column's on so many claims, and never more, was cut off there.
    private const int FewestAtAnUnnamedLimit = 5;
    private const double MostShareAtALimit = 0.5;

    /// <param name="claimOfRow">Each row's claim.</param>
    /// <param name="costs">By claim.</param>
    public static ClaimTerms Find(TableProfile table, int[] claimOfRow, double[] costs)
    {
        (double Cost, double Term)[] ClaimsWith(ColumnProfile term) =>
            [
                .. Enumerable
                    .Range(0, table.Rows)
                    .Where(row => term[row] > 0 && costs[claimOfRow[row]] > 0)
                    .DistinctBy(row => claimOfRow[row])
                    .Select(row => (costs[claimOfRow[row]], term[row])),
            ];

        var terms = table
            .FreeNumbers.Where(column => column.Min >= 0 && column.Max > 1 && !column.IsNamed(Names.NetOf))
            .Select(column => (Column: column, Claims: ClaimsWith(column)))
            .Where(term => term.Claims.Length > 0)
            .ToArray();
        var limit = terms
            .Select(term => AsLimit(table, term.Column, term.Claims))
            .FirstOrDefault(found => found is not null);
        var deductible = terms
            .Where(term => term.Column.IsNamed(Names.Deductible) && table.IsFree(term.Column))
            .Select(term => AsDeductible(table, term.Column, term.Claims))
            .FirstOrDefault(found => found is not null);
        return new ClaimTerms(limit, deductible);
    }

    private static Choice? AsLimit(TableProfile table, ColumnProfile column, (double Cost, double Limit)[] claims)
    {
        int above = claims.Count(claim => claim.Cost > claim.Limit);
        int at = claims.Count(claim => claim.Cost == claim.Limit);
        bool holds = above <= (1 - Thresholds.NearlyAll) * claims.Length;
        string reason = $"{at + above:N0} of {claims.Length:N0} amounts reach it, so their losses may be larger";
        if (!column.IsNamed(Names.Limit))
        {
            bool isShownByValues = above == 0 && at >= FewestAtAnUnnamedLimit && at < MostShareAtALimit * claims.Length;
            return isShownByValues
                ? table.Use(column, Verdict.Unsure($"{reason}; only its values say that it is a limit"))
                : null;
        }

        if (holds)
            return table.Use(column, Verdict.Sure(reason));
        table.LeaveOut(column, Verdict.Unsure($"a limit by its name, but {above:N0} amounts pass it"));
        return null;
    }

    /// <summary>
    /// Amounts that are net of a deductible start at 0. Those that are before it start at the deductible.
    /// </summary>
    private static Choice? AsDeductible(
        TableProfile table,
        ColumnProfile column,
        (double Cost, double Deductible)[] claims
    )
    {
        int below = claims.Count(claim => claim.Cost < claim.Deductible);
        int justAbove = claims.Count(claim => claim.Cost >= claim.Deductible && claim.Cost < 2 * claim.Deductible);
        const int FewestJustAbove = 5;
        if (justAbove >= FewestJustAbove && below * 10 < justAbove)
        {
            table.LeaveOut(
                column,
                Verdict.Unsure(
                    "a deductible, but hardly an amount is below it, so the amounts seem to be before it; "
                        + "subtract it from them, and then name it as deductible"
                )
            );
            return null;
        }

        return table.Use(
            column,
            Verdict.Unsure("each loss is taken as the amount plus this; if the amounts are before it, remove this line")
        );
    }
}
