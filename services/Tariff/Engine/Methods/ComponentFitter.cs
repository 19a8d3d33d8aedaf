namespace Ratewright.Tariff.Engine;

/// <summary>Fits one component with a log link.</summary>
internal static class ComponentFitter
{
    public static FittedComponent Fit(ComponentProblem problem, Detail detail, Calculation calculation)
    {
        var glm = GlmFitter.Fit(problem, problem.Frame.Terms, calculation);
        GlmWarnings.Raise(glm, calculation);
        var evidence = detail == Detail.None ? null : new GlmEvidence(glm, calculation).Describe(detail);
        return new FittedComponent(glm.ToComponent(), glm.Solution.Converged) { Glm = evidence };
    }
}
