namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Fits one component with a log link, by the solver that its terms need.</summary>
internal static class ComponentFitter
{
    public static FittedComponent Fit(ComponentProblem problem, Detail detail, Calculation calculation)
    {
        ClaimFreeLevels.Warn(problem, calculation);
        if (TunedFitter.IsNeededBy(problem))
            return new TunedFitter(problem, calculation).Fit(detail);

        var glm = GlmFitter.Fit(problem, problem.Frame.PlainTermsAmong(problem.Factors), calculation);
        GlmWarnings.Raise(glm, calculation);
        var evidence = detail == Detail.None ? null : new GlmEvidence(glm, calculation).Describe(detail);
        return new FittedComponent(glm.ToComponent(), glm.Solution.Converged) { Glm = evidence };
    }
}
