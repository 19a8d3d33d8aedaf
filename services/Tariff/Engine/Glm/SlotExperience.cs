namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>By slot, what happened and what a GLM expects, in claims or money whatever its offset.</summary>
/// <param name="Totals">The exposures as weights, and the observed totals as scores.</param>
/// <param name="Fitted">The expected totals.</param>
internal sealed record SlotExperience(NormalEquations Totals, double[] Fitted)
{
    public static SlotExperience Of(FittedGlm glm)
    {
        var solution = glm.Solution;
        var observations = glm.Problem.Observations;
        if (glm.Problem.Offset() is not { } offset)
            return new SlotExperience(
                glm.Totals,
                glm.Family == Family.Poisson ? ExpectedAfterLastStep(solution) : Expected(glm.Rows, solution)
            );

        var scaled = glm.Rows.On(observations.WithOffset(offset, Family.Poisson.Power));
        return new SlotExperience(glm.Rows.On(observations).Totals(), Expected(scaled, solution));
    }

    public CellExperience At(int slot) => new(Totals.Weight(slot), Totals.Score[slot], Fitted[slot]);

    /// <summary>The variance, over the exposure, of what some slopes add to η.</summary>
    /// <param name="effects">By slot, in the design's units.</param>
    public double SpreadOf(int[] slopes, double[] effects)
    {
        double exposure = Totals.Weight(Design.Intercept);
        double mean = slopes.Sum(slot => effects[slot] * Totals.Weight(slot)) / exposure;

        // No row is in two slopes of one term, so their products vanish.
        double meanSquare = slopes.Sum(slot => effects[slot] * effects[slot] * Totals[slot, slot]) / exposure;
        return Math.Max(0, meanSquare - mean * mean);
    }

    private static double[] Expected(GlmRows rows, GlmSolution solution)
    {
        var sums = rows.Accumulate(Family.Poisson, solution.Effects);
        return [.. Enumerable.Range(0, rows.Design.Slots).Select(sums.Weight)];
    }

    /// <summary>A Poisson pass's curvatures are the expected claims, so the fit's own last pass gives them.</summary>
    private static double[] ExpectedAfterLastStep(GlmSolution solution) =>
        [.. solution.Sums.Times(solution.LastStep).Select((change, slot) => solution.Sums.Weight(slot) + change)];
}
