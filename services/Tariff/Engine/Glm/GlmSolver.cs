namespace Ratewright.Tariff.Engine;

/// <summary>A fitted GLM, by slot and in the design's scaled units.</summary>
/// <param name="Loss">Without the penalty.</param>
/// <param name="Information">The observed information at the last pass.</param>
internal sealed record GlmSolution(double[] Effects, double Loss, Information Information, int Passes, bool Converged);

/// <summary>Newton's method with step halving. With the log link, every family's loss is convex.</summary>
internal sealed class GlmSolver(Design design, IRowPass pass, Calculation calculation)
{
    private const int MostPasses = 100;
    private const double FirstReach = 4;

    /// <param name="start">By slot. Slots that are not free keep these values.</param>
    /// <param name="tolerance">Stop when no coefficient would move by more; the error left is about its square.</param>
    public GlmSolution Fit(
        Family family,
        double[] y,
        double[] e,
        double[] start,
        bool[] free,
        double[] penalty,
        double tolerance = 1e-7
    )
    {
        double Penalty(double[] effects) =>
            effects.Select((effect, slot) => free[slot] ? penalty[slot] * effect * effect / 2 : 0).Sum();

        double[] best = start,
            step = new double[start.Length];
        double lowest = double.PositiveInfinity,
            reach = FirstReach;
        Information? information = null;
        for (int passes = 1; ; passes++)
        {
            calculation.Iterate();
            double[] effects = [.. best.Zip(step, (effect, move) => effect + move)];
            var sums = pass.Accumulate(family, y, e, effects);
            double objective = sums.Loss + Penalty(effects);
            if (
                information is not null
                && !(objective <= lowest + 1e-11 * (Math.Abs(lowest) + sums.Weight(0)) && double.IsFinite(objective))
            )
                (step, reach) = (
                    Array.ConvertAll(step, move => move / 2),
                    Math.Max(FirstReach, step.Max(Math.Abs) / 2)
                );
            else
            {
                (best, lowest, information) = (
                    effects,
                    objective,
                    new Information(design, sums, free, penalty, calculation)
                );
                double[] score = [.. sums.Score.Select((slope, slot) => slope - penalty[slot] * effects[slot])];
                step = information.Solve(score);
                double longest = step.Max(Math.Abs);

                // Information that vanishes means that some coefficient is running off to infinity.
                if (information.Aliased.Any() || !double.IsFinite(longest))
                    return new GlmSolution(best, lowest - Penalty(best), information, passes, false);
                if (longest < tolerance)
                {
                    double[] last = [.. best.Zip(step, (effect, move) => effect + move)];
                    return new GlmSolution(
                        last,
                        lowest - Cholesky.Dot(score, step, step.Length) / 2 - Penalty(last),
                        information,
                        passes,
                        true
                    );
                }

                // A slope on a skewed number can be far off in the design's units, so the reach grows while steps succeed.
                step = Array.ConvertAll(step, move => move * Math.Min(1, reach / longest));
                reach *= longest > reach ? 3 : 1;
            }

            if (passes == MostPasses)
                return new GlmSolution(best, lowest - Penalty(best), information, passes, false);
        }
    }
}
