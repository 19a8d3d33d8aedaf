namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>One GLM of one peril, with all that was settled on the way to its solution.</summary>
/// <param name="Totals">By slot, the exposures and observed totals.</param>
/// <param name="Support">The same of the rows on which aliases are judged.</param>
/// <param name="Statuses">By slot.</param>
internal sealed record FittedGlm(
    ComponentProblem Problem,
    GlmRows Rows,
    Family Family,
    NormalEquations Totals,
    NormalEquations Support,
    SlotPlan Plan,
    LevelStatus[] Statuses,
    RidgePenalty Ridge,
    GlmSolution Solution
)
{
    /// <summary>The search for the negative binomial's shape, if there was one.</summary>
    public MixingFit? Shape { get; init; }

    public Design Design => Rows.Design;

    /// <summary>Aliases were judged on the rows with claims alone.</summary>
    public bool IsSeparated => Support != Totals;

    /// <summary>Solves again from some effects, under this fit's present rows, family and statuses.</summary>
    public FittedGlm SolvedFrom(double[] start, Calculation calculation, double tolerance = GlmSolver.FullAccuracy)
    {
        var solver = new GlmSolver(Rows, Family, SlotPlan.Free(Statuses), Ridge.BySlot, calculation);
        return this with { Solution = solver.Solve(start, tolerance) };
    }

    /// <summary>Each observation's claims or cost under the whole component.</summary>
    public double[] Expected()
    {
        double[]? offset = Problem.Offset();
        double[] exposure = Problem.Observations.Exposure;

        // Each η gives way to its result, which spares a large portfolio another column.
        double[] expected = Rows.Pass.Predict(Solution.Effects);
        for (int i = 0; i < expected.Length; i++)
            expected[i] = exposure[i] * (offset?[i] ?? 1) * Relativities.Held(expected[i]);
        return expected;
    }

    /// <summary>The fit in the columns' own units.</summary>
    public Component ToComponent() =>
        StoredComponent.Of(Problem.Response, Link.Log, Design, Design.Scaling.InOwnUnits(Solution.Effects));
}
