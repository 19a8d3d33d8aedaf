namespace Ratewright.Tariff.Engine;

/// <summary>How a level got its relativity.</summary>
public enum LevelStatus
{
    Estimated = 1,
    Base,
    Fixed,

    /// <summary>It has no claim, so it is rated as the base.</summary>
    Merged,

    /// <summary>Other terms already determine it.</summary>
    Aliased,
}

/// <summary>Decides, before fitting, which slots the data can estimate.</summary>
internal sealed class SlotPlan
{
    private readonly Design _design;
    private readonly Calculation _calculation;
    private readonly LevelStatus[] _wanted;
    private NormalEquations _support;

    /// <param name="totals">The GLM's own weights and totals.</param>
    /// <param name="exposure">A factor's level's years in the portfolio.</param>
    /// <param name="shrunk">The factors under a ridge penalty: all their levels are estimated.</param>
    /// <param name="carriesFixed">Fixed relativities go on this component; on another they are 1.</param>
    public SlotPlan(
        Design design,
        NormalEquations totals,
        Func<CodedFactor, int, double> exposure,
        IReadOnlyCollection<CodedFactor> shrunk,
        bool carriesFixed,
        Calculation calculation
    )
    {
        (_design, _support, _calculation) = (design, totals, calculation);
        (_wanted, Start, Shrunk) = (new LevelStatus[design.Slots], new double[design.Slots], new bool[design.Slots]);
        Array.Fill(_wanted, LevelStatus.Estimated);
        Start[0] = Math.Log(totals.Score[0] / totals.Weight(0));

        var bases = new Dictionary<CodedFactor, (int Level, int FirstSlot)>(ReferenceEqualityComparer.Instance);
        foreach (var (index, term) in design.Terms.Index().Where(entry => entry.Item.Categories is not null))
        {
            int first = design.FirstSlot[index];
            var factor = term.Factors.First(candidate => candidate.Categories is not null);
            bool isMain = term.Factors.Length == 1,
                isShrunk = isMain && shrunk.Contains(factor);
            if (isMain)
            {
                foreach (var (level, relativity) in factor.Factor.Fixed)
                    (_wanted[first + factor.Find(level, "fixed")], Start[first + factor.Find(level, "fixed")]) = (
                        LevelStatus.Fixed,
                        carriesFixed ? Math.Log(relativity) : 0
                    );
                bases[factor] = (ChooseBase(factor, first, totals, exposure), first);
            }

            for (int cell = 0; cell < term.Labels.Length; cell++)
            {
                if (_wanted[first + cell] == LevelStatus.Fixed)
                    continue;
                bool atBase = term.LevelsOf(cell)
                    .Where((level, i) => bases.TryGetValue(term.Factors[i], out var main) && main.Level == level)
                    .Any();
                bool hasClaims = totals.Score[(term.Covariate is null ? first : bases[factor].FirstSlot) + cell] > 0;
                // Fixed relativities are against the base, so beside them it stays at 1.
                Shrunk[first + cell] = isShrunk && !(atBase && factor.Factor.Fixed.Count > 0);
                _wanted[first + cell] =
                    Shrunk[first + cell] ? LevelStatus.Estimated
                    : atBase ? LevelStatus.Base
                    : hasClaims ? LevelStatus.Estimated
                    : LevelStatus.Merged;
            }
        }
    }

    /// <summary>Starting effects, with the fixed relativities in place.</summary>
    public double[] Start { get; }

    public bool[] Shrunk { get; }

    /// <summary>Judges aliasing on other sums from now on, such as those of the rows with claims.</summary>
    public void RestrictTo(NormalEquations support) => _support = support;

    /// <summary>Each slot's status, with aliases found among the slots that are not dropped. Dropped ones count as base.</summary>
    public LevelStatus[] Resolve(IEnumerable<int> dropped)
    {
        LevelStatus[] statuses = [.. _wanted];
        foreach (int slot in dropped.Where(slot => statuses[slot] == LevelStatus.Estimated))
            statuses[slot] = LevelStatus.Base;

        // Any penalty identifies a shrunk level, so take one of the size of its information.
        double[] penalty =
        [
            .. Shrunk.Select(
                (isShrunk, slot) => isShrunk ? _support.Weight(slot) + _support.Weight(0) / _design.Slots : 0
            ),
        ];
        foreach (
            int slot in new Information(_design, _support, Free(statuses), penalty, _calculation).Aliased.ToArray()
        )
            statuses[slot] = LevelStatus.Aliased;
        return statuses;
    }

    public static bool[] Free(LevelStatus[] statuses) =>
        Array.ConvertAll(statuses, status => status == LevelStatus.Estimated);

    /// <returns>-1 if every level with claims is fixed.</returns>
    private int ChooseBase(
        CodedFactor factor,
        int first,
        NormalEquations totals,
        Func<CodedFactor, int, double> exposure
    )
    {
        if (factor.Factor.Base.Length > 0)
        {
            int named = factor.Find(factor.Factor.Base, "base");
            if (totals.Score[first + named] > 0)
                return named;
            _calculation.Warn(
                "base_without_claims",
                $"The base level '{factor.Factor.Base}' of '{factor.Factor.Column}' has no claim with which to anchor the others, so the level with most exposure is the base."
            );
        }

        return Enumerable
            .Range(0, factor.Rated.Levels.Count)
            .Where(level => totals.Score[first + level] > 0 && _wanted[first + level] != LevelStatus.Fixed)
            .OrderByDescending(level => exposure(factor, level))
            .FirstOrDefault(-1);
    }
}
