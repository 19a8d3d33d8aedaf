using System.Runtime.CompilerServices;

namespace Ratewright.Portfolios;

/// <summary>
/// Notices a factor that follows from the claims. It would fit them all but perfectly, and is unknown when a policy is
/// priced.
/// </summary>
internal sealed class LeakGuard(int rows, int[] claimRows)
{
    // Cells rarer than this are judged together, since a cell of one row always tells that row's claims.
    private const int SmallestGroup = 5;
    private const int FewestRowsToJudge = 8;
    private const double MostErrors = 0.1;

    // A part of the claims, such as one peril's, shows as this many rows that all have claims, where few rows have.
    private const int FewestCertainRows = 30;
    private const double LeastShareOfCertainRows = 0.99;
    private const double MostShareOfClaimRows = 0.4;

    /// <param name="asked">The columns that the study uses.</param>
    public static void Check(Portfolio portfolio, PolicyRows policies, string[] asked, Calculation calculation)
    {
        bool[] leaks = Array.ConvertAll(asked, name =>
            policies.ClaimColumns.Any(column => Header.SameName(column, name))
        );

        // Whether a summed cell has claims depends on its size.
        if (!portfolio.Quality.IsSummed && asked.Length > 0)
        {
            List<int[]> claimRows = [.. portfolio.Perils.Select(peril => peril.Counts).Select(RowsWithClaims)];
            if (claimRows.Count > 1)
                claimRows.Add([.. claimRows.SelectMany(rows => rows).Distinct()]);
            var guards = claimRows.ConvertAll(rows => new LeakGuard(portfolio.Exposure.Length, rows));
            calculation.For(asked.Length, index =>
            {
                var column = portfolio.Columns[index];
                int[] rowsByCode = RowsByCode(column);
                leaks[index] |= guards.Exists(guard => guard.Reproduces(column, rowsByCode));
            });
        }

        foreach (string name in asked.Where((_, index) => leaks[index]))
            calculation.Warn(
                "factor_reproduces_claims",
                $"Column '{name}' all but reproduces the claims, so it probably follows from them and is not known "
                    + "when a policy is priced. If so, it must not be a rating factor."
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] RowsWithClaims(int[] counts)
    {
        List<int> rows = [];
        for (int row = 0; row < counts.Length; row++)
        {
            if (counts[row] > 0)
                rows.Add(row);
        }

        return [.. rows];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] RowsByCode(Column column)
    {
        var codes = column.RowCodes;
        var rows = new int[column.Levels?.Length ?? column.Numbers!.Length];
        for (int row = 0; row < codes.Count; row++)
            rows[codes[row]]++;
        return rows;
    }

    private bool Reproduces(Column column, int[] rowsByCode)
    {
        // The errors of guessing, for every row alike, that it has no claim or that it has one.
        int blindErrors = Math.Min(claimRows.Length, rows - claimRows.Length);
        if (blindErrors < FewestRowsToJudge)
            return false;
        var groups = Groups(column, rowsByCode);
        int errors = groups.Sum(group => Math.Min(group.WithClaims, group.Rows - group.WithClaims));
        bool IsCertain((int Rows, int WithClaims) group) =>
            group.Rows >= FewestCertainRows && group.WithClaims >= LeastShareOfCertainRows * group.Rows;
        return errors <= MostErrors * blindErrors
            || (claimRows.Length < MostShareOfClaimRows * rows && groups.Exists(IsCertain));
    }

    /// <summary>The rows of each common cell, and last those of all the rare ones.</summary>
    private List<(int Rows, int WithClaims)> Groups(Column column, int[] rowsByCode)
    {
        var withClaims = new int[rowsByCode.Length];
        foreach (int row in claimRows)
            withClaims[column.RowCodes[row]]++;
        var groups = rowsByCode
            .Zip(withClaims, (all, claiming) => (Rows: all, WithClaims: claiming))
            .Where(cell => cell.Rows >= SmallestGroup)
            .ToList();
        groups.Add((rows - groups.Sum(group => group.Rows), claimRows.Length - groups.Sum(group => group.WithClaims)));
        return groups;
    }
}
