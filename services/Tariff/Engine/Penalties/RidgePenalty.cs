namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// A model's <c>ridge</c>: one penalty on the squared effects of some factors' levels, given or cross-validated.
/// </summary>
/// <param name="Claims">About the claims at which a level gets half weight; null if no factor is shrunk.</param>
/// <param name="BySlot">The same in units of information.</param>
internal sealed record RidgePenalty(double? Claims, IReadOnlyList<PenaltyTrial> Trials, double[] BySlot)
{
    private const int Folds = 5;

    // These folds are drawn apart from those of a comparison, inside which they may run.
    private const int FoldRound = 1;
    private const double TrialTolerance = 1e-2;

    // Strongest first, so that each fit starts near its solution.
    private static readonly double[] Candidates = [1e5, 1e4, 3e3, 1e3, 300, 100, 30, 10, 3, 1, 0.3];

    public static RidgePenalty Choose(ComponentProblem problem, GlmRows rows, SlotPlan plan, Calculation calculation)
    {
        if (problem.SlopeShares is { Count: > 0 } shares)
            return new RidgePenalty(null, [], OfSlopes(shares, problem, rows, plan, calculation));
        if (!rows.Design.Terms.Any(term => problem.Frame.Shrunk.Contains(term.Sides[0].Factor)))
            return new RidgePenalty(null, [], new double[rows.Design.Slots]);

        double perClaim = problem.InformationPerClaim();
        if (problem.Frame.Model.Ridge!.Penalty is { } given)
            return new RidgePenalty(given, [], Spread(plan, given * perClaim));

        var trials = CrossValidate(problem, rows, perClaim, calculation);
        double best = trials.MinBy(trial => trial.Deviance)!.Penalty;
        return new RidgePenalty(best, trials, Spread(plan, best * perClaim));
    }

    /// <summary>A penalty k on a coefficient of variance v leaves it the share 1 / (1 + k·v).</summary>
    private static double[] OfSlopes(
        IReadOnlyDictionary<CodedFactor, double> shares,
        ComponentProblem problem,
        GlmRows rows,
        SlotPlan plan,
        Calculation calculation
    )
    {
        var design = rows.Design;
        bool[] free = SlotPlan.Free(plan.Resolve(rows.Totals(), []));
        var solver = new GlmSolver(rows, problem.Family, free, new double[design.Slots], calculation);
        double[] variances = solver.Solve(plan.Start, TrialTolerance).Information.Variances(design.Slots);

        var bySlot = new double[design.Slots];
        foreach (var (index, term) in design.Terms.Index())
        {
            double share = shares.GetValueOrDefault(term.Sides[0].Factor, 1);
            foreach (int slot in design.SlotsOf(index).Where(slot => variances[slot] > 0))
                bySlot[slot] = (1 / share - 1) / variances[slot];
        }

        return bySlot;
    }

    private static double[] Spread(SlotPlan plan, double information) =>
        Array.ConvertAll(plan.Shrunk, isShrunk => isShrunk ? information : 0);

    private static PenaltyTrial[] CrossValidate(
        ComponentProblem problem,
        GlmRows rows,
        double perClaim,
        Calculation calculation
    )
    {
        int FoldOf(int observation) =>
            problem.Frame.Data.Fold(problem.Observations.PolicyRow(observation), Folds, FoldRound);

        var losses = new double[Candidates.Length];
        for (int fold = 0; fold < Folds; fold++)
        {
            var training = rows.Where(observation => FoldOf(observation) != fold);
            var heldOut = rows.Where(observation => FoldOf(observation) == fold);
            var totals = training.Totals();
            Require.That(
                totals.Score[Design.Intercept] > 0,
                "model.ridge.penalty",
                $"is needed: the {problem.Title} has too few claims to choose one by cross-validation"
            );

            var plan = new SlotPlan(problem, rows.Design, totals, calculation.Aside());
            bool[] free = SlotPlan.Free(plan.Resolve(totals, []));
            double[] effects = plan.Start;
            foreach (var (i, claims) in Candidates.Index())
            {
                var solver = new GlmSolver(
                    training,
                    problem.Family,
                    free,
                    Spread(plan, claims * perClaim),
                    calculation
                );
                effects = solver.Solve(effects, TrialTolerance).Effects;
                losses[i] += heldOut.Accumulate(problem.Family, effects).Loss;
            }
        }

        double saturated = rows.SaturatedLoss(problem.Family, calculation);
        var trials = Candidates.Zip(losses, (claims, loss) => new PenaltyTrial(claims, 2 * (loss - saturated)));
        return [.. trials.Where(trial => double.IsFinite(trial.Deviance))];
    }
}
