namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Decides, before fitting, which slots the data can estimate.</summary>
internal sealed class SlotPlan
{
    private readonly Design _design;
    private readonly Calculation _calculation;

    // By slot, before aliases are looked for.
    private readonly LevelStatus[] _wanted;

    /// <param name="totals">The GLM's own exposures and observed totals.</param>
    public SlotPlan(ComponentProblem problem, Design design, NormalEquations totals, Calculation calculation)
    {
        _design = design;
        _calculation = calculation;
        _wanted = new LevelStatus[design.Slots];
        Array.Fill(_wanted, LevelStatus.Estimated);
        Shrunk = new bool[design.Slots];
        Start = new double[design.Slots];
        Start[Design.Intercept] = Math.Log(totals.Score[Design.Intercept] / totals.Weight(Design.Intercept));

        // Main effects come before the pairs that hold them.
        var baseRows = new Dictionary<TermSide, int>();
        foreach (var (index, term) in design.Terms.Index().Where(entry => entry.Item.Categories is not null))
        {
            if (term.Sides is [var side])
            {
                PlaceFixed(problem, index, side);
                double[] observed = totals.Score[design.RangeOf(index)];
                baseRows[side] = BaseLevel.Choose(side, observed, problem.Frame.Years(term), calculation);
            }

            PlanCells(problem, index, baseRows, totals);
        }
    }

    /// <summary>Starting effects, with the fixed relativities in place.</summary>
    public double[] Start { get; }

    /// <summary>By slot: it is under the ridge penalty.</summary>
    public bool[] Shrunk { get; }

    public static bool[] Free(LevelStatus[] statuses) =>
        Array.ConvertAll(statuses, status => status == LevelStatus.Estimated);

    /// <summary>
    /// Each slot's status, with aliases found among the slots that are not dropped. Dropped ones count as base.
    /// </summary>
    /// <param name="support">The totals of the rows that must tell the slots apart.</param>
    public LevelStatus[] Resolve(NormalEquations support, IEnumerable<int> dropped)
    {
        LevelStatus[] statuses = [.. _wanted];
        foreach (int slot in dropped.Where(slot => statuses[slot] == LevelStatus.Estimated))
            statuses[slot] = LevelStatus.Base;
        return WithAliases(statuses, support);
    }

    /// <summary>The same if some merged slots were estimated after all.</summary>
    public LevelStatus[] ResolveEstimating(NormalEquations support, int[] merged)
    {
        LevelStatus[] statuses = [.. _wanted];
        Array.ForEach(merged, slot => statuses[slot] = LevelStatus.Estimated);
        return WithAliases(statuses, support);
    }

    public bool IsMerged(int slot) => _wanted[slot] == LevelStatus.Merged;

    /// <summary>Keeps a slot at an effect from now on.</summary>
    public void Hold(int slot, LevelStatus status, double effect)
    {
        _wanted[slot] = status;
        Start[slot] = effect;
    }

    private LevelStatus[] WithAliases(LevelStatus[] statuses, NormalEquations support)
    {
        // Any penalty identifies a shrunk level, so take one of the size of its information.
        double meanWeight = support.Weight(Design.Intercept) / _design.Slots;
        double[] ridge = [.. Shrunk.Select((isShrunk, slot) => isShrunk ? support.Weight(slot) + meanWeight : 0)];
        foreach (int slot in new Information(_design, support, Free(statuses), ridge, _calculation).Aliased)
            statuses[slot] = LevelStatus.Aliased;
        return statuses;
    }

    private void PlaceFixed(ComponentProblem problem, int term, TermSide side)
    {
        foreach (var (level, effect) in problem.FixedEffects(side.Factor))
        {
            int slot = _design.SlotOf(term, level);
            _wanted[slot] = LevelStatus.Fixed;
            Start[slot] = effect;
        }
    }

    private void PlanCells(
        ComponentProblem problem,
        int index,
        Dictionary<TermSide, int> baseRows,
        NormalEquations totals
    )
    {
        var term = _design.Terms[index];
        var factor = term.Sides[0].Factor;
        bool isUnderRidge = !term.IsPair && problem.Frame.Shrunk.Contains(factor);
        foreach (var (cell, slot) in _design.SlotsOf(index).Index())
        {
            if (_wanted[slot] == LevelStatus.Fixed)
                continue;
            int[] rows = term.Layout.RowsOf(cell);
            bool isAtBase = term
                .Sides.Where((side, i) => baseRows.GetValueOrDefault(side, BaseLevel.None) == rows[i])
                .Any();
            bool hasClaims = totals.Score[_design.TotalsSlot(index, cell)] > 0;

            // Fixed relativities are against the base, so beside them it stays at 1.
            bool anchorsFixed = isAtBase && factor.Factor.Fixed.Count > 0;
            if (isUnderRidge && !anchorsFixed)
                Shrunk[slot] = true;
            else if (isAtBase)
                _wanted[slot] = LevelStatus.Base;
            else if (!hasClaims)
                _wanted[slot] = LevelStatus.Merged;
        }
    }
}
