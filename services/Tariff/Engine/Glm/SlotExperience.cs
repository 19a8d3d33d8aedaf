namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>By slot, what happened and what a GLM expects, in claims or money whatever its offset.</summary>
/// <param name="Totals">The exposures as weights, and the observed totals as scores.</param>
/// <param name="Fitted">The expected totals as weights.</param>
internal sealed record SlotExperience(NormalEquations Totals, NormalEquations Fitted)
{
    public static SlotExperience Of(FittedGlm glm)
    {
        double[] effects = glm.Solution.Effects;
        var observations = glm.Problem.Observations;
        if (glm.Problem.Offset() is not { } offset)
            return new SlotExperience(glm.Totals, glm.Rows.Accumulate(Family.Poisson, effects));

        var scaled = glm.Rows.On(observations.WithOffset(offset, Family.Poisson.Power));
        return new SlotExperience(glm.Rows.On(observations).Totals(), scaled.Accumulate(Family.Poisson, effects));
    }

    public CellExperience At(int slot) => new(Totals.Weight(slot), Totals.Score[slot], Fitted.Weight(slot));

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
}
