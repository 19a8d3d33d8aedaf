namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Fits a GLM whose terms have no penalty, or the model's ridge.</summary>
internal static class GlmFitter
{
    private const int MostShapeRounds = 200;
    private const double ShapeTolerance = 1e-6;

    // A row that expects more claims than this weighs far more under Poisson than under a negative binomial.
    private const double HeavyRowClaims = 5;

    private static readonly double[] OtherStartingShapes = [5, 0.5];

    /// <param name="terms">Main effects before the pairs that hold them.</param>
    /// <exception cref="InputException">There is no claim to fit on.</exception>
    public static FittedGlm Fit(ComponentProblem problem, IReadOnlyList<ModelTerm> terms, Calculation calculation)
    {
        var glm = FitMeans(problem, terms, calculation);
        return problem.EstimatesShape ? FitShape(glm, calculation) : glm;
    }

    /// <summary>The same without a negative binomial's shape.</summary>
    public static FittedGlm FitMeans(ComponentProblem problem, IReadOnlyList<ModelTerm> terms, Calculation calculation)
    {
        var kernel = problem.Frame.Model.Kernel;
        var rows = GlmRows.Of(terms, problem.ForSolver(), SlotStorage.LargeFactorApart, kernel, calculation);
        var glm = Solve(problem, rows, calculation);
        bool mayBeSeparated = !glm.Solution.Converged && problem.Response != Response.Severity;
        return mayBeSeparated ? SolveAvoidingSeparation(glm, calculation) : glm;
    }

    /// <param name="observed">The total of the problem's observations.</param>
    public static void RequireClaims(ComponentProblem problem, double observed)
    {
        string claim = problem.Frame.Data.HasAmounts ? "claim with a cost" : "claim";
        Require.That(observed > 0, "portfolio_id", $"no {claim} is there to fit the {problem.Title} on");
    }

    private static FittedGlm Solve(ComponentProblem problem, GlmRows rows, Calculation calculation)
    {
        var totals = rows.Totals();
        RequireClaims(problem, totals.Score[Design.Intercept]);

        var plan = new SlotPlan(problem, rows.Design, totals, calculation);
        ClaimFreeLevels.CreditHalfAClaim(problem, rows, totals, plan, calculation);
        var statuses = plan.Resolve(totals, []);
        var ridge = RidgePenalty.Choose(problem, rows, plan, calculation);
        bool[] free = SlotPlan.Free(statuses);
        var solver = new GlmSolver(rows, problem.Family, free, ridge.BySlot, calculation) { Totals = totals };
        var solution = solver.Solve(plan.Start);
        return new FittedGlm(problem, rows, problem.Family, totals, totals, plan, statuses, ridge, solution);
    }

    /// <summary>
    /// Some mix of terms isolates rows without claims, whose rate then falls for ever. A maximum exists once the rows
    /// with claims identify every free slot.
    /// </summary>
    private static FittedGlm SolveAvoidingSeparation(FittedGlm glm, Calculation calculation)
    {
        double[] hasClaims = Array.ConvertAll(glm.Rows.Observed, total => total > 0 ? 1.0 : 0);
        var support = (glm.Rows with { Exposure = hasClaims }).Totals();
        var restricted = glm with { Support = support, Statuses = glm.Plan.Resolve(support, []) };
        return restricted.SolvedFrom(glm.Plan.Start, calculation);
    }

    /// <summary>
    /// The likelihood can have a peak at Poisson, with the means fitted to a few heavy rows, and a higher one apart.
    /// </summary>
    private static FittedGlm FitShape(FittedGlm poisson, Calculation calculation)
    {
        var best = AlternateWithShape(poisson, calculation);
        if (!poisson.Solution.Converged || Means(poisson).Max() <= HeavyRowClaims)
            return best;

        foreach (double shape in OtherStartingShapes)
        {
            var start = (poisson with { Family = poisson.Family with { Shape = shape } }).SolvedFrom(
                poisson.Solution.Effects,
                calculation
            );
            var other = AlternateWithShape(start, calculation);
            bool isHigher = other.Shape?.LogLikelihood > best.Shape!.LogLikelihood + ShapeTolerance;
            if (other.Solution.Converged && (isHigher || !best.Solution.Converged))
                best = other;
        }

        return best;
    }

    /// <summary>Each row's expected claims.</summary>
    private static double[] Means(FittedGlm glm)
    {
        double[] eta = glm.Rows.Pass.Predict(glm.Solution.Effects);
        return [.. glm.Rows.Exposure.Select((years, row) => years * Math.Exp(eta[row]))];
    }

    /// <summary>
    /// Fits the negative binomial's shape to the means, and the means under that shape, until neither moves.
    /// </summary>
    private static FittedGlm AlternateWithShape(FittedGlm glm, Calculation calculation)
    {
        int[] counts = Array.ConvertAll(glm.Rows.Observed, claims => (int)claims);
        for (int round = 0; glm.Solution.Converged; round++)
        {
            var estimator = new MixingEstimator(CountSample.OfRows(counts, Means(glm)), calculation, frequency: 1);
            var shape = estimator.Fit(CountLaw.NegativeBinomial);
            if (ShapeHasSettled(glm.Family.Shape, shape.Mixing.Shape))
                return glm with { Shape = shape };

            var reshaped = glm with { Shape = shape, Family = glm.Family with { Shape = shape.Mixing.Shape } };
            var next = reshaped.SolvedFrom(glm.Solution.Effects, calculation).Solution;
            int passes = glm.Solution.Passes + next.Passes;
            glm = reshaped with
            {
                Solution = next with { Passes = passes, Converged = next.Converged && round < MostShapeRounds },
            };
        }

        return glm;
    }

    // Null means Poisson. 1 / shape stays finite near it.
    private static bool ShapeHasSettled(double? before, double? after)
    {
        if (before is not { } old || after is not { } next)
            return before == after;
        return Math.Abs(1 / next - 1 / old) < ShapeTolerance * (0.01 + 1 / old);
    }
}
