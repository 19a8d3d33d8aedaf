namespace Ratewright.BonusMalus.Engine;

/// <summary>A scale that moves by whole classes: down after a clean year, and up for each claim.</summary>
public sealed class StepRules : ScaleRules
{
    private readonly int _down;
    private readonly int[] _up;
    private readonly int? _upShared;

    /// <param name="levels">Premiums as ratios of the base premium, best class first.</param>
    /// <param name="entries">Entry classes, from 1.</param>
    /// <param name="up">Classes climbed for a year's first claim, its second and so on; the last entry repeats.</param>
    /// <param name="upShared">Classes climbed for a claim with shared fault. Default: as for any claim.</param>
    /// <exception cref="InputException">A rule points outside the scale.</exception>
    public StepRules(
        IReadOnlyList<double> levels,
        IEnumerable<int> entries,
        int down,
        IReadOnlyList<int> up,
        int? upShared = null,
        IEnumerable<ReturnClause>? returns = null,
        int? forgiveAfterYears = null
    )
        : base(Numbered(levels), entries, returns ?? [], forgiveAfterYears)
    {
        Require.That(up.Count > 0, "up", "give the classes climbed for a claim");
        int longest = Math.Max(1, levels.Count);
        _down = Require.Between(down, 0, longest, "down");
        _up = [.. up.Select((step, i) => Require.Between(step, 0, longest, $"up[{i}]"))];
        _upShared = upShared is { } shared ? Require.Between(shared, 0, longest, "up_shared") : null;
    }

    /// <summary>
    /// The Belgian system of 1971: private drivers enter in class 6, and business drivers in class 10.
    /// </summary>
    public static StepRules Belgium1971(int entryClass = 6)
    {
        int[] percentages = [60, 65, 70, 75, 80, 85, 90, 95, 100, 100, 105, 110, 115, 120, 130, 140, 160, 200];
        return new StepRules(
            levels: Array.ConvertAll(percentages, percentage => percentage / 100.0),
            entries: [entryClass, 6, 10],
            down: 1,
            up: [2, 3],
            returns: [new ReturnClause(CleanYears: 4, ToClass: 10)]
        );
    }

    private protected override int Descend(int from) => Math.Max(0, from - _down);

    private protected override int Climb(int from, ClaimYear year)
    {
        int steps = _upShared is { } upShared
            ? StepsFor(year.Claims) + year.SharedClaims * upShared
            : StepsFor(year.Claims + year.SharedClaims);
        return Math.Min(Classes.Count - 1, from + steps);
    }

    private int StepsFor(int claims)
    {
        int beyondList = Math.Max(0, claims - _up.Length);
        return _up.Take(claims).Sum() + beyondList * _up[^1];
    }

    private static ScaleClass[] Numbered(IReadOnlyList<double> levels)
    {
        Require.That(levels.Count > 0, "levels", "give a builtin, or levels, or states");
        Require.That(
            levels.Zip(levels.Skip(1)).All(pair => pair.First <= pair.Second),
            "levels",
            "must run from the best class to the worst, never falling"
        );
        return [.. levels.Select((level, i) => new ScaleClass($"{i + 1}", Require.Positive(level, $"levels[{i}]")))];
    }
}
