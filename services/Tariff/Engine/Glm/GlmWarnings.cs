namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Warns of what a GLM could not estimate.</summary>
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
            string finding = $"The {title} shows no overdispersion";
            calculation.Warn("boundary_fit", $"{finding}, so Poisson is fitted in place of the negative binomial.");
        }

        if (!glm.Solution.Converged)
        {
            string finding = $"The {title} did not converge in {glm.Solution.Passes} passes";
            calculation.Warn(
                "not_converged",
                $"{finding}, so it cannot become a tariff. Group rare levels, or use a ridge penalty."
            );
        }
        else if (PerilPricer.IsFarFromZero(glm.ToComponent()))
        {
            calculation.Warn(
                "number_far_from_zero",
                $"A numeric factor of the {title} lies far from 0, where the base rate is stated. Prices are right, "
                    + "but the exported base rate means nothing by itself. Subtract a constant from the column to make "
                    + "the tables readable."
            );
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
        var ratedByFrequency = problem.Frame.FactorsOf(problem.Peril, Response.Frequency);
        bool isSaidAlready =
            problem.Response == Response.Severity && term.Sides.All(side => ratedByFrequency.Contains(side.Factor));
        if (term.HasSlope || isSaidAlready)
            return;

        double[] years = problem.Frame.Years(term);
        bool IsLost(int cell) =>
            StatusOf(glm, index, cell) == LevelStatus.Merged
                ? years[cell] > 0 || term.IsPair
                : IsEmptyAtBase(glm, index, cell);
        string[] lost = [.. term.Labels.Where((_, cell) => IsLost(cell))];
        if (lost.Length == 0)
            return;

        string lack = problem.Response == Response.Frequency ? "no claim" : "no claim cost";
        string treatment = term.IsPair ? "rated by the main effects alone" : "merged with the base level";
        calculation.Warn(
            "level_without_claims",
            $"In the {problem.Title}, '{term.Name}' has {lack} at {List(lost)}: {treatment}. "
                + "Group such levels, or use a ridge penalty.",
            lost.Length,
            lost
        );
    }

    /// <summary>
    /// A pair's cell at a base level has no coefficient of its own. Without claims there, another cell loses one.
    /// </summary>
    private static bool IsEmptyAtBase(FittedGlm glm, int index, int cell)
    {
        var term = glm.Design.Terms[index];
        if (!term.IsPair || term.HasSlope || StatusOf(glm, index, cell) != LevelStatus.Base)
            return false;
        int[] rows = term.Layout.RowsOf(cell);
        bool HasClaims(int slot) => glm.Totals.Score[slot] > 0;
        bool marginsHaveClaims = term
            .Sides.Index()
            .All(side => HasClaims(glm.Design.SlotOf(glm.Design.MainTerm(side.Item), rows[side.Index])));
        return marginsHaveClaims
            && glm.Problem.Frame.Years(term)[cell] > 0
            && !HasClaims(glm.Design.SlotOf(index, cell));
    }

    private static void WarnOfAliases(FittedGlm glm, int index, Calculation calculation)
    {
        var term = glm.Design.Terms[index];
        string[] aliased = [.. term.Labels.Where((_, cell) => StatusOf(glm, index, cell) == LevelStatus.Aliased)];

        // Aliases that claim-free cells explain are reported by those cells.
        int explained = Enumerable.Range(0, term.Labels.Length).Count(cell => IsEmptyAtBase(glm, index, cell));
        if (aliased.Length <= explained)
            return;

        string where = term.Categories is null ? "" : $" at {List(aliased)}";
        string evidence = glm.IsSeparated ? "the rows with claims" : "the data";
        calculation.Warn(
            "aliased",
            $"In the {glm.Problem.Title}, '{term.Name}' is aliased{where}: {evidence} cannot separate it from earlier "
                + "terms, so its relativity there is 1. Leave out one of the factors, or group their levels.",
            aliased.Length,
            aliased
        );
    }

    private static LevelStatus StatusOf(FittedGlm glm, int term, int cell) =>
        glm.Statuses[glm.Design.SlotOf(term, cell)];
}
