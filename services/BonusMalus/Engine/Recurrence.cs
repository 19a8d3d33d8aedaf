namespace Ratewright.BonusMalus.Engine;

/// <summary>Finds the states of a chain that hold its drivers in the long run.</summary>
internal static class Recurrence
{
    /// <returns>The states that drivers never leave for good, in order.</returns>
    /// <exception cref="InputException">
    /// There is more than one such set, so the long run depends on the start.
    /// </exception>
    public static int[] Of(IReadOnlyList<MarkovState> states)
    {
        var moves = states.Index().SelectMany(state => state.Item.Next.Select(to => (From: state.Index, To: to)));
        var sources = moves.ToLookup(move => move.To, move => move.From);

        // Walk on until every state ahead leads back: those states are then a closed class.
        int current = 0;
        while (true)
        {
            var ahead = Reachable(current, state => states[state].Next);
            var behind = Reachable(current, state => sources[state]);
            if (ahead.IsSubsetOf(behind))
            {
                RequireAllLeadTo(current, behind, states);
                return [.. ahead.Order()];
            }

            current = ahead.Except(behind).Min();
        }
    }

    private static HashSet<int> Reachable(int start, Func<int, IEnumerable<int>> neighbours)
    {
        HashSet<int> seen = [start];
        Stack<int> open = new([start]);
        while (open.TryPop(out int state))
        {
            foreach (int neighbour in neighbours(state))
            {
                if (seen.Add(neighbour))
                    open.Push(neighbour);
            }
        }

        return seen;
    }

    private static void RequireAllLeadTo(int target, HashSet<int> leadingThere, IReadOnlyList<MarkovState> states)
    {
        for (int state = 0; state < states.Count; state++)
        {
            if (!leadingThere.Contains(state))
                throw new InputException(
                    "",
                    "the chain has no single stationary distribution: "
                        + $"drivers in '{states[target].Name}' and in '{states[state].Name}' can never meet"
                );
        }
    }
}
