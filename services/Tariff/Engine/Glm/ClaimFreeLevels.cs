namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Levels without a claim where many were expected. That is significant, so they are not merged with the base.
/// </summary>
internal static class ClaimFreeLevels
{
    /// <summary>A Poisson count with this mean is 0 once in 22,000 times.</summary>
    private const double FewestExpected = 10;

    /// <summary>The posterior mean of a count of 0 under Jeffreys' prior.</summary>
    private const double Credit = 0.5;

    /// <summary>Asks whether the policies at such levels hold the cover at all.</summary>
    public static void Warn(ComponentProblem problem, Calculation calculation)
    {
        if (problem.Response == Response.Severity)
            return;

        // Among thousands of models or places a few are claim-free by chance, and they lean on their parents or
        // neighbours.
        var unshrunk = problem.Factors.Where(factor => factor.Factor is { IsNested: false, Location: null });
        foreach (var factor in unshrunk.Where(factor => factor.Categories is not null))
        {
            var found = Find(problem, factor.Categories!);
            if (found.Length == 0)
                continue;
            string[] levels = Array.ConvertAll(found, level => factor.Categories!.Labels[level.Level]);
            calculation.Warn(
                "level_may_lack_cover",
                $"In the {problem.Title}, '{factor.Column}' has no claim at {GlmWarnings.List(levels)}, where about "
                    + $"{found.Sum(level => level.Expected):N0} were expected, so the price there may be near 0. If "
                    + "those policies do not hold this cover, say who does with policies.covers. If their claims are "
                    + "missing, that price is far too low.",
                levels.Length,
                levels
            );
        }
    }

    /// <summary>
    /// Fits with half a claim at each such level, and holds the level at the effect that this gives it.
    /// </summary>
    public static void CreditHalfAClaim(
        ComponentProblem problem,
        GlmRows rows,
        NormalEquations totals,
        SlotPlan plan,
        Calculation calculation
    )
    {
        if (problem.Response == Response.Severity)
            return;
        var design = rows.Design;
        var levels = (
            from term in design.Terms.Index()
            where term.Item is { IsPair: false, Categories: not null } && design.SlotsOf(term.Index).Any(plan.IsMerged)
            from level in Find(problem, term.Item.Categories!)
            let slot = design.SlotOf(term.Index, level.Level)
            where plan.IsMerged(slot)
            select (Rows: term.Item.Categories!, level.Level, Slot: slot)
        ).ToArray();
        if (levels.Length == 0)
            return;

        int[] slots = Array.ConvertAll(levels, level => level.Slot);
        var statuses = plan.ResolveEstimating(totals, slots);
        var identified = levels.Where(level => statuses[level.Slot] == LevelStatus.Estimated);
        var credited = WithCredits(problem, identified.Select(level => (level.Rows, level.Level)));
        var onCredited = rows.On(credited.ForSolver());
        var ridge = RidgePenalty.Choose(problem, rows, plan, calculation.Aside());
        var solver = new GlmSolver(onCredited, problem.Family, SlotPlan.Free(statuses), ridge.BySlot, calculation);
        double[] effects = solver.Solve(plan.Start).Effects;
        foreach (int slot in slots)
        {
            var status = statuses[slot] == LevelStatus.Aliased ? LevelStatus.Aliased : LevelStatus.Credited;
            plan.Hold(slot, status, effects[slot]);
        }
    }

    /// <returns>Each such level, with the claims expected at the other levels' frequency.</returns>
    private static (int Level, double Expected)[] Find(ComponentProblem problem, Categories levels)
    {
        double[] claimsByRow = problem.Frame.Claims(problem.Peril);
        if (AllHaveClaims(levels, claimsByRow))
            return [];
        double[] claims = levels.Sum(claimsByRow);
        double[] years = levels.Sum(problem.Frame.Weights);
        double frequency = claims.Sum() / years.Where((_, level) => claims[level] > 0).Sum();
        var levelsExpecting = years.Select((own, level) => (Level: level, Expected: frequency * own));
        return
        [
            .. levelsExpecting.Where(own => claims[own.Level] == 0 && own.Expected >= FewestExpected * (1 - 1e-12)),
        ];
    }

    /// <summary>The first rows usually settle it, which spares every fit a pass for each factor.</summary>
    private static bool AllHaveClaims(Categories levels, double[] claimsByRow)
    {
        var hasClaim = new bool[levels.Labels.Length];
        int without = hasClaim.Length;
        for (int row = 0; row < claimsByRow.Length && without > 0; row++)
        {
            if (claimsByRow[row] == 0 || hasClaim[levels[row]])
                continue;
            hasClaim[levels[row]] = true;
            without--;
        }

        return without == 0;
    }

    /// <summary>
    /// The problem with half a claim, or half a mean claim's cost, spread over each level's exposure.
    /// </summary>
    private static ComponentProblem WithCredits(
        ComponentProblem problem,
        IEnumerable<(Categories Rows, int Level)> levels
    )
    {
        var observations = problem.Observations;
        double[] weights = problem.Frame.Weights;
        double[] observed = [.. observations.Observed];
        double oneClaim = observed.Sum() / problem.Frame.Claims(problem.Peril).Sum();
        foreach (var (rows, level) in levels)
        {
            int[] atLevel = Selection.Where(observed.Length, row => rows[row] == level);
            double years = atLevel.Sum(row => weights[row]);
            foreach (int row in atLevel)
                observed[row] += Credit * oneClaim * weights[row] / years;
        }

        return problem with
        {
            Observations = observations with { Observed = observed },
        };
    }
}
