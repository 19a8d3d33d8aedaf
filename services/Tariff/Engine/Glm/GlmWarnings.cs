namespace Ratewright.Tariff.Engine;

/// <summary>Says what a fitted GLM had to give up.</summary>
internal static class GlmWarnings
{
    private const int MostListed = 5;

    public static void Raise(FittedGlm glm, Calculation calculation)
    {
        for (int term = 0; term < glm.Design.Terms.Count; term++)
        {
            WarnOfCellsWithoutClaims(glm, term, calculation);
            WarnOfAliases(glm, term, calculation);
        }

        string title = glm.Problem.Title;
        if (glm.Shape is { OnBoundary: true })
        {
            string finding = $"The {title} shows no more dispersion than Poisson";
            calculation.Warn("boundary_fit", $"{finding}, which is fitted in place of the negative binomial.");
        }

        if (!glm.Solution.Converged)
        {
            string finding = $"The {title} did not converge in {glm.Solution.Passes} passes";
            calculation.Warn("not_converged", $"{finding}, so it cannot become a tariff.");
        }
    }

    /// <summary>The first few, quoted.</summary>
    public static string List(string[] levels)
    {
        string listed = string.Join(", ", levels.Take(MostListed).Select(level => $"'{level}'"));
        return levels.Length > MostListed ? $"{listed} and {levels.Length - MostListed} more" : listed;
    }

    private static void WarnOfCellsWithoutClaims(FittedGlm glm, int index, Calculation calculation)
    {
        var problem = glm.Problem;
        var term = glm.Design.Terms[index];
        if (term.HasSlope)
            return;

        // Severity reports only the levels that frequency could rate.
        bool isSeverity = problem.Response == Response.Severity;
        double[] priced = isSeverity ? problem.Frame.Claims(term, problem.Peril) : problem.Frame.Years(term);
        bool Matters(int cell) => priced[cell] > 0 || (term.IsPair && !isSeverity);
        string[] merged =
        [
            .. term.Labels.Where((_, cell) => StatusOf(glm, index, cell) == LevelStatus.Merged && Matters(cell)),
        ];
        if (merged.Length == 0)
            return;

        string lack = problem.Response == Response.Frequency ? "no claim" : "no claim cost";
        string treatment = term.IsPair ? "rated by the main effects alone" : "merged with the base level";
        calculation.Warn(
            "level_without_claims",
            $"In the {problem.Title}, '{term.Name}' has {lack} at {List(merged)}: {treatment}. "
                + "Group such levels, or use a ridge penalty.",
            merged.Length,
            merged
        );
    }

    private static void WarnOfAliases(FittedGlm glm, int index, Calculation calculation)
    {
        var term = glm.Design.Terms[index];
        string[] aliased = [.. term.Labels.Where((_, cell) => StatusOf(glm, index, cell) == LevelStatus.Aliased)];
        if (aliased.Length == 0)
            return;

        string where = term.Categories is null ? "" : $" at {List(aliased)}";
        string evidence = glm.IsSeparated ? "the rows with claims" : "the data";
        calculation.Warn(
            "aliased",
            $"In the {glm.Problem.Title}, '{term.Name}' is aliased{where}: "
                + $"{evidence} cannot tell it from earlier terms, so its relativity there is 1.",
            aliased.Length,
            aliased
        );
    }

    private static LevelStatus StatusOf(FittedGlm glm, int term, int cell) =>
        glm.Statuses[glm.Design.SlotOf(term, cell)];
}
