namespace Ratewright.Tariff.Engine;

/// <summary>Fits one GLM of one peril: plans its slots, chooses its penalty and shape, and says what it had to give up.</summary>
internal sealed class GlmComponent
{
    private const int PenaltyFolds = 5;

    private readonly ModelFrame _frame;
    private readonly Calculation _calculation;
    private readonly double _penaltyUnit;
    private readonly bool _separated;

    public GlmComponent(
        ModelFrame frame,
        Peril peril,
        Response response,
        GlmRows rows,
        Family family,
        bool estimateShape,
        Calculation calculation
    )
    {
        (_frame, _calculation, Peril, Response, Rows, Family) = (frame, calculation, peril, response, rows, family);
        Totals = rows.Totals();
        Require.That(
            Totals.Score[0] > 0,
            "portfolio_id",
            $"no {(response == Response.Frequency ? "claim" : "claim with a cost")} is there to fit the {Title} on"
        );
        Solver = new GlmSolver(rows.Design, rows.Pass, calculation);
        Plan = PlanFor(Totals, calculation);
        Statuses = Plan.Resolve([]);

        // The penalty is stated in claims: this is the information that one claim brings.
        _penaltyUnit =
            response != Response.PurePremium
                ? 1
                : Totals.Weight(0)
                    * Math.Exp((2 - family.Power) * Plan.Start[0])
                    / peril.Costs!.Counts.Sum(count => (double)count);
        PenaltyTrials = frame.Shrunk.Count > 0 && frame.Model.Ridge?.Penalty is null ? CrossValidate() : [];
        Penalty =
            frame.Shrunk.Count == 0
                ? null
                : frame.Model.Ridge?.Penalty ?? PenaltyTrials.MinBy(trial => trial.Deviance)!.Penalty;
        Penalties = PenaltiesOf(Plan, Penalty ?? 0);

        Solution = Solve(Plan.Start);
        if (!Solution.Converged && response != Response.Severity)
        {
            // Some mix of terms isolates rows without claims. A maximum exists once the rows with claims identify every slot.
            _separated = true;
            Plan.RestrictTo((rows with { E = Array.ConvertAll(rows.Y, y => y > 0 ? 1.0 : 0) }).Totals());
            Statuses = Plan.Resolve([]);
            Solution = Solve(Plan.Start);
        }

        for (int round = 0; estimateShape && Solution.Converged; round++)
        {
            double[] means = [.. rows.Pass.Predict(Solution.Effects).Select((eta, row) => rows.E[row] * Math.Exp(eta))];
            Shape = new MixingEstimator(CountSample.OfRows(peril.Counts, means), calculation, frequency: 1).Fit(
                CountLaw.NegativeBinomial
            );
            if (
                Shape.Mixing.Shape == Family.Shape
                || Math.Abs(1 / Shape.Mixing.Shape - 1 / Family.Shape ?? 1) < 1e-6 * (1e-2 + 1 / Family.Shape)
            )
                break;
            Family = Family with { Shape = Shape.Mixing.Shape };
            var next = Solve(Solution.Effects);
            Solution = next with { Passes = Solution.Passes + next.Passes, Converged = next.Converged && round < 50 };
        }

        Explain();
    }

    public Peril Peril { get; }

    public Response Response { get; }

    public GlmRows Rows { get; }

    public Family Family { get; private set; }

    public NormalEquations Totals { get; }

    public GlmSolver Solver { get; }

    public SlotPlan Plan { get; }

    public LevelStatus[] Statuses { get; private set; }

    public double? Penalty { get; }

    /// <summary>By slot.</summary>
    public double[] Penalties { get; }

    public IReadOnlyList<PenaltyTrial> PenaltyTrials { get; }

    public MixingFit? Shape { get; }

    public GlmSolution Solution { get; }

    /// <summary>Names the component in messages.</summary>
    public string Title => _frame.Title(Peril, Response);

    /// <summary>The fit in original units.</summary>
    public Component ToComponent()
    {
        var design = Rows.Design;
        double[] effects = [.. Solution.Effects];
        foreach (var column in design.Numerics)
            effects[0] -= (effects[column.Slot] /= column.Scale) * column.Centre;
        return Component.Of(Response, Link.Log, design, effects);
    }

    private GlmSolution Solve(double[] start) =>
        Solver.Fit(Family, Rows.Y, Rows.E, start, SlotPlan.Free(Statuses), Penalties);

    private SlotPlan PlanFor(NormalEquations totals, Calculation calculation) =>
        new(Rows.Design, totals, _frame.Exposure, _frame.Shrunk, Response != Response.Severity, calculation);

    private double[] PenaltiesOf(SlotPlan plan, double penalty) =>
        Array.ConvertAll(plan.Shrunk, shrunk => shrunk ? penalty * _penaltyUnit : 0);

    private PenaltyTrial[] CrossValidate()
    {
        double[] grid = [1e5, 1e4, 3e3, 1e3, 300, 100, 30, 10, 3, 1, 0.3],
            losses = new double[grid.Length];
        for (int fold = 0; fold < PenaltyFolds; fold++)
        {
            GlmRows train = Rows.Where(row => _frame.Data.Fold(row, PenaltyFolds, 1) != fold),
                test = Rows.Where(row => _frame.Data.Fold(row, PenaltyFolds, 1) == fold);
            var totals = train.Totals();
            Require.That(
                totals.Score[0] > 0,
                "model.ridge.penalty",
                $"is needed: the {Title} has too few claims to choose one by cross-validation"
            );
            var plan = PlanFor(totals, _calculation.Aside());
            bool[] free = SlotPlan.Free(plan.Resolve([]));
            double[] effects = plan.Start;
            for (int i = 0; i < grid.Length; i++)
            {
                effects = Solver.Fit(Family, train.Y, train.E, effects, free, PenaltiesOf(plan, grid[i]), 1e-2).Effects;
                losses[i] += Rows.Pass.Accumulate(Family, test.Y, test.E, effects).Loss;
            }
        }

        double saturated = Rows.Sum(_calculation, i => Family.SaturatedLoss(Rows.Y[i], Rows.E[i]), onlyPositive: true);
        return
        [
            .. grid.Zip(losses, (penalty, loss) => new PenaltyTrial(penalty, 2 * (loss - saturated)))
                .Where(trial => double.IsFinite(trial.Deviance)),
        ];
    }

    private void Explain()
    {
        var design = Rows.Design;
        foreach (var (index, term) in design.Terms.Index())
        {
            string[] With(LevelStatus status, Func<int, bool> matters) =>
                [
                    .. term.Labels.Where(
                        (_, cell) => Statuses[design.FirstSlot[index] + cell] == status && matters(cell)
                    ),
                ];
            static string List(string[] levels) =>
                string.Join(", ", levels.Take(5).Select(level => $"'{level}'"))
                + (levels.Length > 5 ? $" and {levels.Length - 5} more" : "");

            // Severity reports only the levels that frequency could rate.
            string[] merged = With(LevelStatus.Merged, cell =>
                term.Covariate is null
                && (
                    _frame.Matters(index, cell, Peril, Response)
                    || (term.Factors.Length > 1 && Response != Response.Severity)
                )
            );
            if (merged.Length > 0)
            {
                string treatment =
                    term.Factors.Length == 1 ? "merged with the base level" : "rated by the main effects alone";
                _calculation.Warn(
                    "level_without_claims",
                    $"In the {Title}, '{term.Name}' has no claim{(Response == Response.Frequency ? "" : " cost")} at {List(merged)}: {treatment}. Group such levels, or use a ridge penalty.",
                    merged.Length,
                    merged
                );
            }

            if (With(LevelStatus.Aliased, _ => true) is { Length: > 0 } aliased)
                _calculation.Warn(
                    "aliased",
                    $"In the {Title}, '{term.Name}' is aliased{(term.Categories is null ? "" : $" at {List(aliased)}")}: {(_separated ? "the rows with claims" : "the data")} cannot tell it from earlier terms, so its relativity there is 1.",
                    aliased.Length,
                    aliased
                );
        }

        if (Shape is { OnBoundary: true })
            _calculation.Warn(
                "boundary_fit",
                $"The {Title} shows no more dispersion than Poisson, which is fitted in place of the negative binomial."
            );
        if (!Solution.Converged)
            _calculation.Warn(
                "not_converged",
                $"The {Title} did not converge in {Solution.Passes} passes, so it cannot become a tariff."
            );
    }
}
