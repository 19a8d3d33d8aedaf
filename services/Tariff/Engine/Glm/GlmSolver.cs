namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A fitted GLM, by slot and in the design's scaled units.</summary>
/// <param name="Loss">Without the penalty.</param>
/// <param name="Information">The observed information at the last pass.</param>
internal sealed record GlmSolution(double[] Effects, double Loss, Information Information, int Passes, bool Converged)
{
    /// <summary>Those of the last pass.</summary>
    public required NormalEquations Sums { get; init; }

    /// <summary>The step from the last pass to the solution.</summary>
    public required double[] LastStep { get; init; }
}

/// <summary>Minimises loss + Σ ridge × effect² / 2 over the free slots, by Newton's method with step halving.</summary>
/// <remarks>With the log link every family's loss is convex, so a minimum is the only one.</remarks>
/// <param name="free">By slot.</param>
/// <param name="ridge">By slot.</param>
internal sealed class GlmSolver(GlmRows rows, Family family, bool[] free, double[] ridge, Calculation calculation)
{
    public const double FullAccuracy = 1e-7;

    private const int MostPasses = 100;

    // The longest first step, in the design's units.
    private const double FirstReach = 4;

    // A step is not the last while it moves some observation's η by more than this.
    private const double OutlierMove = 0.1;

    // An objective may rise by this share of its size through rounding alone.
    private const double Rounding = 1e-11;

    /// <summary>The rows' exposures and observed totals by slot, if known. They spare a Poisson fit a pass.</summary>
    public NormalEquations? Totals { get; init; }

    /// <param name="start">By slot. Slots that are not free keep these values.</param>
    /// <param name="tolerance">Stop when no coefficient would move by more; the error left is about its square.</param>
    public GlmSolution Solve(double[] start, double tolerance = FullAccuracy)
    {
        Point? best = null;
        var step = new double[start.Length];
        double reach = FirstReach;
        for (int passes = 1; passes <= MostPasses; passes++)
        {
            calculation.Iterate();
            double[] effects = Moved(best?.Effects ?? start, step);
            var sums = SumsAt(effects);
            if (best is not null && !Improves(sums, effects, best))
            {
                reach = Math.Max(FirstReach, Longest(step) / 2);
                step = Scaled(step, 0.5);
                continue;
            }

            best = Assess(effects, sums);
            double longest = Longest(best.NewtonStep);

            // Information that vanishes means that some coefficient is running off to infinity.
            if (best.Information.Aliased.Any() || !double.IsFinite(longest))
                return Unconverged(best, passes);
            if (longest < tolerance && !MovesAnOutlier(best.NewtonStep))
                return Converged(best, passes);

            // A slope on a skewed number can be far off in the design's units, so the reach grows while steps succeed.
            step = Scaled(best.NewtonStep, Math.Min(1, reach / longest));
            if (longest > reach)
                reach *= 3;
        }

        return Unconverged(best!, MostPasses);
    }

    /// <summary>
    /// A better start, by the quadratic that a fit with other free slots left behind. It takes no pass.
    /// </summary>
    public double[] StartFrom(GlmSolution other, double[] start)
    {
        double[] lastPass = Moved(other.Effects, Scaled(other.LastStep, -1));
        double[] lost = other.Sums.Times(Moved(start, Scaled(lastPass, -1)));
        double[] score = [.. other.Sums.Score.Select((slope, slot) => slope - lost[slot] - ridge[slot] * start[slot])];
        double[] step = new Information(rows.Design, other.Sums, free, ridge, calculation).Solve(score);
        var movesOfEta = step.Zip(rows.Design.Scaling.Reach, (move, reach) => Math.Abs(move) * reach);
        return movesOfEta.All(move => move <= FirstReach) ? Moved(start, step) : start;
    }

    private static double Longest(double[] step) => step.Max(Math.Abs);

    private static double[] Scaled(double[] step, double share) => Array.ConvertAll(step, move => move * share);

    private static double[] Moved(double[] effects, double[] step) =>
        [.. effects.Zip(step, (effect, move) => effect + move)];

    /// <summary>
    /// While one far outlier holds most of a slope's information, steps are tiny without being the last.
    /// </summary>
    private bool MovesAnOutlier(double[] step) =>
        step.Zip(rows.Design.Scaling.Reach).Any(slot => Math.Abs(slot.First) * slot.Second > OutlierMove);

    private NormalEquations SumsAt(double[] effects)
    {
        bool isFlat = effects.Skip(Design.Intercept + 1).All(effect => effect == 0);
        return isFlat && family == Family.Poisson && Totals is not null
            ? Totals.AsPoissonAt(effects[Design.Intercept])
            : rows.Accumulate(family, effects);
    }

    private double Penalty(double[] effects) =>
        effects.Select((effect, slot) => free[slot] ? ridge[slot] * effect * effect / 2 : 0).Sum();

    private bool Improves(NormalEquations sums, double[] effects, Point best)
    {
        double objective = sums.Loss + Penalty(effects);
        double noise = Rounding * (Math.Abs(best.Objective) + sums.Weight(Design.Intercept));
        return double.IsFinite(objective) && objective <= best.Objective + noise;
    }

    private Point Assess(double[] effects, NormalEquations sums)
    {
        var information = new Information(rows.Design, sums, free, ridge, calculation);
        double[] score = [.. sums.Score.Select((slope, slot) => slope - ridge[slot] * effects[slot])];
        double[] step = information.Solve(score);
        double expectedGain = Vectors.Dot(step, score) / 2;
        return new Point(effects, sums.Loss + Penalty(effects), sums, information, step, expectedGain);
    }

    /// <summary>Takes the last, tiny step without another pass.</summary>
    private GlmSolution Converged(Point point, int passes)
    {
        double[] effects = Moved(point.Effects, point.NewtonStep);
        double loss = point.Objective - point.ExpectedGain - Penalty(effects);
        return new GlmSolution(effects, loss, point.Information, passes, Converged: true)
        {
            Sums = point.Sums,
            LastStep = point.NewtonStep,
        };
    }

    private GlmSolution Unconverged(Point point, int passes) =>
        new(point.Effects, point.Objective - Penalty(point.Effects), point.Information, passes, Converged: false)
        {
            Sums = point.Sums,
            LastStep = new double[point.Effects.Length],
        };

    /// <param name="ExpectedGain">What the step would take off the objective, if that were quadratic.</param>
    private sealed record Point(
        double[] Effects,
        double Objective,
        NormalEquations Sums,
        Information Information,
        double[] NewtonStep,
        double ExpectedGain
    );
}
