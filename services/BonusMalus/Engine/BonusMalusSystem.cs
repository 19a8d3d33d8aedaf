namespace Ratewright.BonusMalus.Engine;

/// <summary>A Markov state: a class, with as much memory as changes its future.</summary>
/// <param name="Class">Its class, from 0.</param>
/// <param name="Next">The state after 0, 1, 2... claims; the last entry repeats.</param>
public sealed record MarkovState(string Name, int Class, double Level, IReadOnlyList<int> Next)
{
    public int After(int claims) => Next[Math.Min(claims, Next.Count - 1)];
}

/// <summary>A scale as a Markov chain, derived from its rules.</summary>
public sealed class BonusMalusSystem
{
    /// <summary>More claims than this in a year move a driver no further.</summary>
    internal const int MostClaims = 100;

    private readonly List<Standing> _standings;
    private readonly int[] _stateOf;

    /// <exception cref="InputException">There are too many states, or no single stationary distribution.</exception>
    public BonusMalusSystem(string name, ScaleRules rules, Calculation calculation)
    {
        (Name, Rules) = (name, rules);
        (_standings, var moves) = Explore(rules, calculation);
        int[] groupOf = Merge(_standings, moves, calculation);

        var groups = Enumerable
            .Range(0, _standings.Count)
            .GroupBy(standing => groupOf[standing])
            .Select(members =>
                (
                    Members: members.ToArray(),
                    _standings[members.First()].Class,
                    Memory: members.Min(member => Memory(_standings[member]))
                )
            )
            .OrderBy(group => group.Class)
            .ThenByDescending(group => group.Memory)
            .ToArray();
        _stateOf = new int[_standings.Count];
        foreach (var (state, group) in groups.Index())
            Array.ForEach(group.Members, member => _stateOf[member] = state);

        // Lemaire's names: 17.1 is class 17 after one clean year, and the class alone serves where memory starts to matter later.
        var statesOfClass = groups.CountBy(group => group.Class).ToDictionary();
        States =
        [
            .. groups.Select(group =>
            {
                var (className, level) = rules.Classes[group.Class];
                bool bare = statesOfClass[group.Class] == 1 || (group.Memory == 0 && group.Members.Length > 1);
                return new MarkovState(
                    bare ? className : $"{className}{rules.MemoryMark}{group.Memory}",
                    group.Class,
                    level,
                    Trim([.. moves[group.Members[0]].Select(next => _stateOf[next])])
                );
            }),
        ];
        Recurrent = FindRecurrent();
    }

    public string Name { get; }

    public ScaleRules Rules { get; }

    /// <summary>Best first.</summary>
    public IReadOnlyList<MarkovState> States { get; }

    /// <summary>The entry states; the first is the usual one.</summary>
    public IReadOnlyList<int> Entries => [.. Rules.Entries.Select(entry => _stateOf[entry])];

    /// <summary>The states that drivers never leave for good, in order.</summary>
    internal int[] Recurrent { get; }

    /// <summary>The standing that a name means. A class alone means no clean year behind it.</summary>
    /// <exception cref="InputException">There is no such class or state.</exception>
    public Standing StandingOf(string name, string field)
    {
        name = name.Trim();
        bool Names(Standing standing, bool exactly)
        {
            string className = Rules.Classes[standing.Class].Name;
            return exactly
                ? name == className || name == $"{className}{Rules.MemoryMark}{Memory(standing)}"
                : Rules is FrenchRules
                    && double.TryParse(name, out double level)
                    && level == Rules.Classes[standing.Class].Level;
        }

        int found = _standings.FindIndex(standing => Names(standing, exactly: true));
        found = found >= 0 ? found : _standings.FindIndex(standing => Names(standing, exactly: false));
        Require.That(
            found >= 0,
            field,
            $"'{name}' is no class or state of {Name}, which runs from {Rules.Classes[0].Name} to {Rules.Classes[^1].Name}"
        );
        return _standings[found];
    }

    internal int StateOf(Standing standing) => _stateOf[_standings.IndexOf(standing)];

    private static int Memory(Standing standing) => standing.Class == 0 ? standing.YearsAtBest : standing.CleanYears;

    /// <summary>Every standing that can follow a class with no memory. The classes themselves come first.</summary>
    private static (List<Standing> Standings, List<int[]> Moves) Explore(ScaleRules rules, Calculation calculation)
    {
        List<Standing> standings = [.. Enumerable.Range(0, rules.Classes.Count).Select(index => new Standing(index))];
        var known = standings.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        List<int[]> moves = [];
        for (int i = 0; i < standings.Count; i++)
        {
            calculation.ThrowIfCancelled();
            if (standings.Count > calculation.Limits.States)
                throw Limits.Exceeded(
                    "",
                    "the system has more Markov states",
                    calculation.Limits.States,
                    nameof(Limits.States)
                );
            var next = new int[MostClaims + 1];
            for (int claims = 0; claims <= MostClaims; claims++)
            {
                var standing = rules.Next(standings[i], new ClaimYear(claims));
                if (known.TryAdd(standing, standings.Count))
                    standings.Add(standing);
                next[claims] = known[standing];
            }

            moves.Add(Trim(next));
        }

        return (standings, moves);
    }

    /// <summary>Moore's refinement: start from the classes, and split groups until their members have the same future.</summary>
    private static int[] Merge(List<Standing> standings, List<int[]> moves, Calculation calculation)
    {
        int[] groupOf = [.. standings.Select(standing => standing.Class)];
        for (int groups = 0; ; )
        {
            calculation.ThrowIfCancelled();
            var futures = new Dictionary<string, int>();
            groupOf =
            [
                .. moves.Select(
                    (next, i) =>
                    {
                        string future =
                            $"{groupOf[i]}:{string.Join(',', Trim([.. next.Select(standing => groupOf[standing])]))}";
                        futures.TryAdd(future, futures.Count);
                        return futures[future];
                    }
                ),
            ];
            if (futures.Count == groups)
                return groupOf;
            groups = futures.Count;
        }
    }

    private static int[] Trim(int[] next) => next[..(Array.FindLastIndex(next, state => state != next[^1]) + 2)];

    private int[] FindRecurrent()
    {
        var from = Enumerable
            .Range(0, States.Count)
            .SelectMany(state => States[state].Next.Select(next => (next, state)))
            .ToLookup(move => move.next, move => move.state);
        static HashSet<int> Reach(int start, Func<int, IEnumerable<int>> moves)
        {
            HashSet<int> seen = [start];
            for (Stack<int> open = new([start]); open.TryPop(out int state); )
                moves(state).Where(seen.Add).ToList().ForEach(open.Push);
            return seen;
        }

        // Walk on until every state ahead leads back: those states are then a closed class, and all others must lead into it.
        for (int state = 0; ; )
        {
            HashSet<int> ahead = Reach(state, current => States[current].Next),
                behind = Reach(state, current => from[current]);
            if (!ahead.IsSubsetOf(behind))
            {
                state = ahead.Except(behind).Min();
                continue;
            }

            int apart = Enumerable.Range(0, States.Count).FirstOrDefault(other => !behind.Contains(other), -1);
            return apart < 0
                ? [.. ahead.Order()]
                : throw new InputException(
                    "",
                    $"the chain has no single stationary distribution: drivers in '{States[state].Name}' and in '{States[apart].Name}' can never meet"
                );
        }
    }
}
