namespace Ratewright.BonusMalus.Engine;

/// <summary>Every standing that a scale's rules can lead to, and the moves between them.</summary>
internal sealed class StandingGraph
{
    // By standing, the standing after 0, 1, 2... claims; the last entry repeats.
    private readonly List<int[]> _moves = [];

    /// <exception cref="InputException">There are more standings than the limit on states.</exception>
    public StandingGraph(ScaleRules rules, Calculation calculation)
    {
        Standings = [.. Enumerable.Range(0, rules.Classes.Count).Select(index => new Standing(index))];
        var placeOf = Standings.Index().ToDictionary(entry => entry.Item, entry => entry.Index);

        // The list grows as new standings are met.
        for (int from = 0; from < Standings.Count; from++)
        {
            calculation.ThrowIfCancelled();
            long limit = calculation.Limits.States;
            if (Standings.Count > limit)
                throw Limits.Exceeded("", "the system has more Markov states", limit, nameof(Limits.States));
            var next = new int[BonusMalusSystem.MostClaims + 1];
            for (int claims = 0; claims < next.Length; claims++)
            {
                var standing = rules.Next(Standings[from], new ClaimYear(claims));
                if (placeOf.TryAdd(standing, Standings.Count))
                    Standings.Add(standing);
                next[claims] = placeOf[standing];
            }

            _moves.Add(WithoutRepeatedEnd(next));
        }
    }

    /// <summary>The classes themselves, with no memory, come first.</summary>
    public List<Standing> Standings { get; }

    /// <summary>
    /// Moore's refinement: start from the classes, and split groups until their members have the same future.
    /// </summary>
    /// <returns>The standings of each group.</returns>
    public IEnumerable<int[]> MergeAlike(Calculation calculation)
    {
        int[] groupOf = [.. Standings.Select(standing => standing.Class)];
        int groupsBefore;
        int groups = 0;
        do
        {
            calculation.ThrowIfCancelled();
            groupsBefore = groups;
            groupOf = SplitByNextYear(groupOf);
            groups = groupOf.Max() + 1;
        } while (groups != groupsBefore);

        var members = Enumerable.Range(0, Standings.Count).GroupBy(standing => groupOf[standing]);
        return members.Select(group => group.ToArray());
    }

    /// <summary>The groups that a standing moves to after 0, 1, 2... claims; the last entry repeats.</summary>
    public int[] MovesAmong(int[] groupOf, int standing) =>
        WithoutRepeatedEnd(Array.ConvertAll(_moves[standing], next => groupOf[next]));

    /// <summary>Two standings stay together only if every number of claims takes them to the same group.</summary>
    private int[] SplitByNextYear(int[] groupOf)
    {
        var groupOfFuture = new Dictionary<string, int>();
        var finer = new int[groupOf.Length];
        for (int standing = 0; standing < groupOf.Length; standing++)
        {
            string future = $"{groupOf[standing]}:{string.Join(',', MovesAmong(groupOf, standing))}";
            groupOfFuture.TryAdd(future, groupOfFuture.Count);
            finer[standing] = groupOfFuture[future];
        }

        return finer;
    }

    private static int[] WithoutRepeatedEnd(int[] moves)
    {
        int startOfLastRun = Array.FindLastIndex(moves, move => move != moves[^1]) + 1;
        return moves[..(startOfLastRun + 1)];
    }
}
