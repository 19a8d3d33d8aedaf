namespace Ratewright.BonusMalus.Engine;

/// <summary>A row of a transition table.</summary>
/// <param name="Next">The state after 0, 1, 2... claims in a year; the last entry repeats.</param>
public sealed record TableState(string Name, double Level, IReadOnlyList<string> Next);

/// <summary>A scale given as its full transition table. A claim with shared fault counts as any other.</summary>
public sealed class TableRules : ScaleRules
{
    private readonly int[][] _next;

    /// <exception cref="InputException">A move points to no state.</exception>
    public TableRules(IReadOnlyList<TableState> states, string entryState)
        : base(Ordered(states), [Find(Ordered(states), entryState, "entry_state") + 1], [], null)
    {
        _next = new int[states.Count][];
        foreach (var (i, state) in states.Index())
        {
            Require.That(
                state.Next.Count is > 0 and <= BonusMalusSystem.MostClaims,
                $"states[{i}].next",
                "give the state after 0, 1, 2... claims"
            );
            _next[Find(Classes, state.Name, "")] =
            [
                .. state.Next.Select((name, k) => Find(Classes, name, $"states[{i}].next[{k}]")),
            ];
        }
    }

    private protected override int Descend(int from) => _next[from][0];

    private protected override int Climb(int from, ClaimYear year) =>
        _next[from][Math.Min(year.Claims + year.SharedClaims, _next[from].Length - 1)];

    private static ScaleClass[] Ordered(IReadOnlyList<TableState> states)
    {
        Require.Distinct(states.Select(state => state.Name), "states");
        var classes = InputException.Each("states", states, state => new ScaleClass(
            state.Name,
            Require.Positive(state.Level, "level")
        ));
        return [.. classes.OrderBy(scaleClass => scaleClass.Level)];
    }

    private static int Find(IReadOnlyList<ScaleClass> classes, string name, string field)
    {
        for (int i = 0; i < classes.Count; i++)
        {
            if (classes[i].Name == name)
                return i;
        }

        throw new InputException(field, $"'{name}' points outside the scale: no state has that name");
    }
}
