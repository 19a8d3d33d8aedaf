namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A logistic regression of yes-or-no outcomes on plain terms.</summary>
/// <remarks>
/// A level at which every outcome is the same has no finite estimate. It alone gets a standard normal prior, so that it
/// is neither certain nor merged with a base level that it plainly differs from.
/// </remarks>
internal sealed class BinomialGlm
{
    private const double UnitPrior = 1;

    private readonly GlmRows _rows;
    private readonly NormalEquations _totals;
    private readonly Calculation _calculation;

    // By slot.
    private readonly bool[] _free;
    private readonly double[] _ridge;
    private readonly GlmSolution _solution;

    /// <param name="controls">Main effects.</param>
    /// <param name="tested">Terms that follow the controls, and that no prior may touch.</param>
    /// <param name="outcomes">By row, 0 or 1. Both must occur.</param>
    /// <param name="offset">By row, what is known of the log odds.</param>
    public BinomialGlm(
        IReadOnlyList<ModelTerm> controls,
        IReadOnlyList<ModelTerm> tested,
        double[] outcomes,
        double[]? offset,
        Calculation calculation
    )
    {
        _calculation = calculation;
        ModelTerm[] known = offset is null ? [] : [ModelTerm.Of(SlopeOn("(offset)", offset, calculation))];
        var observations = new Observations(outcomes, Array.ConvertAll(outcomes, _ => 1.0));
        ModelTerm[] terms = [.. controls, .. tested, .. known];
        _rows = GlmRows.Of(terms, observations, SlotStorage.LargeFactorApart, GlmKernel.Fastest, calculation);
        _totals = _rows.Totals();
        _free = [.. Enumerable.Repeat(true, Design.Slots)];
        _ridge = new double[Design.Slots];

        var start = new double[Design.Slots];
        double events = _totals.Score[Design.Intercept];
        start[Design.Intercept] = Math.Log(events / (outcomes.Length - events));
        if (offset is not null)
        {
            int slot = Design.SlotOf(terms.Length - 1, 0);
            _free[slot] = false;
            start[slot] = 1 / Design.Scaling.PartsOf(slot)[0].Weight;
        }

        for (int term = 0; term < terms.Length; term++)
            PlanLevels(term);
        foreach (int slot in Unweighted().Aliased.ToArray())
            _free[slot] = false;

        _solution = Solve(start);
        if (!_solution.Converged)
        {
            // Some mix of the controls separates the outcomes.
            foreach (int slot in Enumerable.Range(0, controls.Count).SelectMany(Design.SlotsOf))
                _ridge[slot] = UnitPrior;
            _solution = Solve(start);
        }

        Coefficients = Design.Scaling.InOwnUnits(_solution.Effects);
    }

    public Design Design => _rows.Design;

    /// <summary>By slot, in the columns' own units.</summary>
    public double[] Coefficients { get; }

    public bool Converged => _solution.Converged;

    /// <summary>The coefficients that were estimated.</summary>
    public int Parameters => _free.Count(isFree => isFree);

    /// <summary>The levels at which every outcome is the same, each with its term's name.</summary>
    public List<string> OneSidedLevels { get; } = [];

    /// <summary>A side of a term, for numbers that are no column of the rows.</summary>
    public static TermSide SlopeOn(string name, double[] numbers, Calculation calculation)
    {
        var factor = new Factor(name) { Transform = Transform.Linear };
        return TermSide.Of(CodedFactor.Code(factor, Column.OfNumbers(name, numbers), calculation));
    }

    /// <summary>It is no base level, and earlier terms do not determine it.</summary>
    public bool IsEstimated(int slot) => _free[slot];

    /// <summary>Each row's fitted chance.</summary>
    public double[] Chances() => Array.ConvertAll(_rows.Pass.Predict(_solution.Effects), Logistic.Chance);

    /// <summary>Of a weighted sum of coefficients.</summary>
    public double StandardError(IEnumerable<(int Slot, double Weight)> sum)
    {
        var scaled = new double[Design.Slots];
        foreach (var (slot, weight) in sum)
        {
            foreach (var part in Design.Scaling.PartsOf(slot))
                scaled[part.Slot] += weight * part.Weight;
        }

        return Math.Sqrt(Vectors.Dot(scaled, _solution.Information.Solve(scaled)));
    }

    /// <summary>The share of the variance of a slope's number that a linear model on the other terms leaves.</summary>
    public double VariationLeft(int slot)
    {
        if (!_free[slot])
            return 0;
        var unit = new double[Design.Slots];
        unit[slot] = 1;
        double residualSquares = 1 / Unweighted().Solve(unit)[slot];
        double squares = _totals[slot, slot] - Math.Pow(_totals.Weight(slot), 2) / _totals.Weight(Design.Intercept);
        return Math.Min(1, residualSquares / squares);
    }

    /// <summary>The intercept and the first terms, as a rate that is the odds.</summary>
    public Component Odds(int terms)
    {
        var whole = StoredComponent.Of(Response.Frequency, Link.Log, Design, Coefficients);
        return whole with { Terms = [.. whole.Terms.Take(terms)] };
    }

    private Information Unweighted() => new(Design, _totals, _free, new double[Design.Slots], _calculation);

    private GlmSolution Solve(double[] start) =>
        new GlmSolver(_rows, Family.Binomial, _free, _ridge, _calculation).Solve(start);

    private void PlanLevels(int index)
    {
        var term = Design.Terms[index];
        if (term.Sides.FirstOrDefault(side => !side.IsSlope) is not { } levels)
            return;

        int[] totalsSlots = [.. term.Labels.Select((_, cell) => Design.TotalsSlot(index, cell))];
        double[] rows = Array.ConvertAll(totalsSlots, _totals.Weight);
        double[] events = Selection.Of(_totals.Score, totalsSlots);
        double[] ofRarerOutcome = [.. events.Zip(rows, (yes, all) => Math.Min(yes, all - yes))];
        int baseLevel = BaseLevel.Choose(levels, ofRarerOutcome, rows, _calculation);
        foreach (var (cell, slot) in Design.SlotsOf(index).Index())
        {
            _free[slot] = cell != baseLevel && rows[cell] > 0;
            if (rows[cell] == 0 || ofRarerOutcome[cell] > 0)
                continue;
            _ridge[slot] = UnitPrior;
            if (!term.HasSlope)
                OneSidedLevels.Add($"{term.Name} {term.Labels[cell]}");
        }
    }
}
