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
        Name = name;
        Rules = rules;
        var graph = new StandingGraph(rules, calculation);
        _standings = graph.Standings;

        // A state is a group of standings with the same class and the same future. More memory is better placed.
        int[][] groups = [.. graph.MergeAlike(calculation).OrderBy(ClassOf).ThenByDescending(LeastMemory)];
        _stateOf = new int[_standings.Count];
        for (int state = 0; state < groups.Length; state++)
        {
            foreach (int standing in groups[state])
                _stateOf[standing] = state;
        }

        var statesInClass = groups.CountBy(ClassOf).ToDictionary();
        States = [.. groups.Select(group => StateFor(group, graph, statesInClass[ClassOf(group)]))];
        WorkToSolve = ChainWork.OfReduction(States);
        Recurrent = Recurrence.Of(States);
    }

    public string Name { get; }

    public ScaleRules Rules { get; }

    /// <summary>Best first.</summary>
    public IReadOnlyList<MarkovState> States { get; }

    /// <summary>The entry states; the first is the usual one.</summary>
    public IReadOnlyList<int> Entries => [.. Rules.Entries.Select(entry => _stateOf[entry])];

    /// <summary>The states that drivers never leave for good, in order.</summary>
    internal int[] Recurrent { get; }

    /// <summary>The operations that one of the chain's linear systems takes, at most.</summary>
    internal double WorkToSolve { get; }

    /// <summary>The standing that a name means. A class alone means no clean year behind it.</summary>
    /// <exception cref="InputException">There is no such class or state.</exception>
    public Standing StandingOf(string name, string field)
    {
        name = name.Trim();
        int found = _standings.FindIndex(standing => IsNamed(standing, name));

        // A French class is a number, which may be written 0.8 for 0.80.
        if (found < 0 && Rules is FrenchRules && double.TryParse(name, out double level))
            found = _standings.FindIndex(standing => Rules.Classes[standing.Class].Level == level);
        Require.That(
            found >= 0,
            field,
            $"'{name}' is not a class or state of {Name}, "
                + $"which runs from {Rules.Classes[0].Name} to {Rules.Classes[^1].Name}"
        );
        return _standings[found];
    }

    internal int StateOf(Standing standing) => _stateOf[_standings.IndexOf(standing)];

    private static int Memory(Standing standing) => standing.Class == 0 ? standing.YearsAtBest : standing.CleanYears;

    private int ClassOf(int[] group) => _standings[group[0]].Class;

    private int LeastMemory(int[] group) => group.Min(standing => Memory(_standings[standing]));

    private bool IsNamed(Standing standing, string name)
    {
        string className = Rules.Classes[standing.Class].Name;
        return name == className || name == $"{className}{Rules.MemoryMark}{Memory(standing)}";
    }

    private MarkovState StateFor(int[] group, StandingGraph graph, int statesInClass)
    {
        var (className, level) = Rules.Classes[ClassOf(group)];
        int memory = LeastMemory(group);

        // Lemaire's names: 17.1 is class 17 after one clean year. The class alone serves where it has one state,
        // or where memory starts to matter only later.
        bool classNameServes = statesInClass == 1 || (memory == 0 && group.Length > 1);
        string name = classNameServes ? className : $"{className}{Rules.MemoryMark}{memory}";
        return new MarkovState(name, ClassOf(group), level, graph.MovesAmong(_stateOf, group[0]));
    }
}
