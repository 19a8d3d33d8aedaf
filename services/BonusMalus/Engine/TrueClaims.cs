using MathNet.Numerics;

namespace Ratewright.BonusMalus.Engine;

/// <summary>The law assumed for the cost of all accidents.</summary>
public enum SizeFamily
{
    Lognormal = 1,
    Gamma,
}

/// <summary>All accidents, estimated from the claims that drivers chose to report.</summary>
/// <remarks>
/// In the long run a reported size has density f(x)·Σ π·[x &gt; r] / Σ π·S(r), over the states' shares π and retentions r.
/// Given those, f is fitted by maximum likelihood and the frequency is the reported one over Σ π·S(r); Lemaire's algorithm
/// then gives new shares and retentions, until nothing moves.
/// </remarks>
public sealed record TrueClaims(
    double ReportedFrequency,
    double Frequency,
    Severity Severity,
    double UnreportedShare,
    bool Converged,
    int Iterations
)
{
    private const int MostRounds = 200;

    /// <param name="reported">The problem with the reported frequency and sizes.</param>
    public static TrueClaims Estimate(HungerProblem reported, SizeFamily family, Calculation calculation)
    {
        const int Quantiles = 20_000;
        var sizes = reported.Sizes is EmpiricalSeverity sample
            ? sample.Amounts
            : [.. Enumerable.Range(0, Quantiles).Select(i => reported.Sizes.InverseSurvival((i + 0.5) / Quantiles))];
        double meanLog = sizes.Average(Math.Log),
            varianceLog = sizes.Average(size => Math.Pow(Math.Log(size) - meanLog, 2));
        double mean = double.IsFinite(reported.Sizes.Mean) ? reported.Sizes.Mean : sizes.Average();
        Require.That(varianceLog > 1e-12, "severity", "the reported claims are all equal, so no law can be fitted");

        // The parameters are (μ, ln σ) or (ln mean, ln shape).
        Severity Law(IReadOnlyList<double> p) =>
            family == SizeFamily.Lognormal
                ? new LognormalSeverity(p[0], Math.Exp(p[1]))
                : new GammaSeverity(Math.Exp(p[1]), Math.Exp(p[0]));
        double MeanLogDensity(double[] p)
        {
            double second = Math.Exp(p[1]);
            return family == SizeFamily.Lognormal
                ? -p[1] - (varianceLog + Math.Pow(meanLog - p[0], 2)) / (2 * second * second)
                : second * (p[1] - p[0] + meanLog - mean / Math.Exp(p[0])) - SpecialFunctions.GammaLn(second);
        }

        double[] point = family == SizeFamily.Lognormal ? [meanLog, Math.Log(varianceLog) / 2] : [Math.Log(mean), 0];
        double frequency = reported.Frequency,
            move;
        int rounds = 0;
        Hunger hunger;
        do
        {
            calculation.Iterate();
            hunger = (reported with { Frequency = frequency, Sizes = Law(point) }).Solve(calculation.Aside());
            var states = hunger.States.Where(state => state.ShareOptimal > 1e-12).ToArray();
            double ReportedShare(Severity law) =>
                states.Sum(state => state.ShareOptimal * law.Survival(state.Retention));
            double[] next =
            [
                .. Likelihood
                    .Maximise(
                        p =>
                            Math.Abs(p[0]) < 50 && p[1] is > -8 && (p[1] < 2.3 || family == SizeFamily.Gamma)
                                ? MeanLogDensity(p) - Math.Log(ReportedShare(Law(p)))
                                : double.NaN,
                        point,
                        calculation.Aside(),
                        1e-15
                    )
                    .Point,
            ];
            double nextFrequency = reported.Frequency / ReportedShare(Law(next));
            Require.That(
                nextFrequency <= Population.HighestFrequency,
                "correction",
                $"the reported claims fit no {family.ToString().ToLowerInvariant()} law cut off at the retentions of {reported.System.Name}: the estimated frequency grows without bound"
            );
            move = Math.Max(
                Math.Abs(Math.Log(nextFrequency / frequency)),
                Math.Max(Math.Abs(next[0] - point[0]), Math.Abs(next[1] - point[1]))
            );
            (point, frequency) = (next, nextFrequency);
        } while (++rounds < MostRounds && move > 1e-6);

        bool converged = rounds < MostRounds && hunger.Summary.Converged;
        if (!converged)
            calculation.Warn(
                "not_converged",
                $"Under {reported.System.Name} the estimate of the true claims did not settle; the last one is given."
            );
        double lowest = hunger.States.Min(state => state.Retention);
        if (sizes.Count(size => size < 0.9 * lowest) / (double)sizes.Count is > 0.01 and var share)
            calculation.Warn(
                "claims_below_retention",
                $"{100 * share:F0}% of the reported claims are well below the lowest retention ({lowest:N0}), so these drivers do not all act on it, and the correction overstates what is hidden."
            );
        return new TrueClaims(
            reported.Frequency,
            frequency,
            Law(point),
            1 - reported.Frequency / frequency,
            converged,
            rounds
        );
    }
}
