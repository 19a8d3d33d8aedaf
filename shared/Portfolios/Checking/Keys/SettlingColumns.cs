namespace Ratewright.Portfolios;

/// <summary>
/// Looks among the columns that both tables have for those that would put each doubtful claim on one row.
/// </summary>
internal static class SettlingColumns
{
    private const int MostColumnsTried = 12;

    // A column that contradicts more of the claims than this means something else in each table.
    private const double MostContradicted = 0.2;

    /// <param name="doubtful">Claims, each with the policy rows that it fits.</param>
    /// <returns>The fewest columns that settle the most claims; none if no column helps.</returns>
    public static string[] Find(
        PolicyRows policies,
        ClaimRows claims,
        List<(int Claim, int[] Rows)> doubtful,
        Calculation calculation
    )
    {
        var inUse = policies.IdColumns.Select(Header.Key).Append("");
        var ofClaims = claims.Table.Raw.HeaderNames.Select(Header.Key);
        string[] shared =
        [
            .. policies
                .Table.Raw.HeaderNames.IntersectBy(ofClaims, Header.Key)
                .ExceptBy(inUse, Header.Key)
                .Take(MostColumnsTried),
        ];
        if (
            shared.Length == 0
            || policies.Source.TryReadAgain(policies.Table.Raw, shared, calculation) is not { } policyCells
            || claims.Source.TryReadAgain(claims.Table.Raw, shared, calculation) is not { } claimCells
        )
            return [];

        var columns = shared.ToDictionary(name => name, name => new Comparison(policyCells[name], claimCells[name]));
        List<string> chosen = [];
        while (doubtful.Count > 0)
        {
            var trials = shared.Except(chosen).Select(name => (Name: name, Left: Narrow(doubtful, columns[name])));
            var helpful = trials.Where(trial =>
                trial.Left.Count(doubt => doubt.Rows.Length == 0) <= MostContradicted * doubtful.Count
            );
            var (name, left) = helpful.OrderBy(trial => Unsettled(trial.Left)).FirstOrDefault();
            if (name is null || Unsettled(left) >= doubtful.Count)
                break;
            chosen.Add(name);
            doubtful = left.FindAll(doubt => doubt.Rows.Length > 1);
        }

        return [.. chosen];
    }

    private static int Unsettled(List<(int Claim, int[] Rows)> claims) => claims.Count(doubt => doubt.Rows.Length != 1);

    private static List<(int Claim, int[] Rows)> Narrow(List<(int Claim, int[] Rows)> doubtful, Comparison column) =>
        doubtful.ConvertAll(doubt => (doubt.Claim, column.Agreeing(doubt.Claim, doubt.Rows)));

    /// <summary>One column in both tables, compared as ids are.</summary>
    private sealed class Comparison(TextColumn ofPolicies, TextColumn ofClaims)
    {
        private readonly IdColumn _policies = new(ofPolicies);
        private readonly IdColumn _claims = new(ofClaims);

        public int[] Agreeing(int claim, int[] rows)
        {
            int id = _policies.Find(_claims.TextOfCode(_claims.Cells.Codes[claim]));
            return Array.FindAll(rows, row => _policies[row] == id);
        }
    }
}
