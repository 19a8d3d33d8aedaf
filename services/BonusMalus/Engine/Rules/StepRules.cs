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

    /// <summary>The Belgian system of 1971: private drivers enter in class 6, and business drivers in class 10.</summary>
    public static StepRules Belgium1971(int entryClass = 6) =>
        new(
            [
                0.60,
                0.65,
                0.70,
                0.75,
                0.80,
                0.85,
                0.90,
                0.95,
                1.00,
                1.00,
                1.05,
                1.10,
                1.15,
                1.20,
                1.30,
                1.40,
                1.60,
                2.00,
            ],
            [entryClass, 6, 10],
            down: 1,
            up: [2, 3],
            returns: [new ReturnClause(4, 10)]
        );

    private protected override int Descend(int from) => Math.Max(0, from - _down);

    private protected override int Climb(int from, ClaimYear year)
    {
        int claims = year.Claims + (_upShared is null ? year.SharedClaims : 0);
        int steps =
            _up.Take(claims).Sum() + Math.Max(0, claims - _up.Length) * _up[^1] + year.SharedClaims * (_upShared ?? 0);
        return Math.Min(Classes.Count - 1, from + steps);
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
