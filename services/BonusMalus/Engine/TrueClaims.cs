namespace Ratewright.BonusMalus.Engine;

/// <summary>The law assumed for the cost of all accidents.</summary>
public enum SizeFamily
{
    Lognormal = 1,
    Gamma,
}

/// <summary>All accidents, estimated from the claims that drivers chose to report.</summary>
/// <remarks>
/// In the long run a reported size has density f(x)·Σ π·[x &gt; r] / Σ π·S(r), over the states' shares π and retentions
/// r.
/// Given those, f is fitted by maximum likelihood and the frequency is the reported one over Σ π·S(r); Lemaire's
/// algorithm then gives new shares and retentions, until nothing moves.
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

    // The estimate has settled when neither ln frequency nor a parameter of the sizes moves by more than this.
    private const double Tolerance = 1e-6;

    /// <param name="reported">The problem with the reported frequency and sizes.</param>
    public static TrueClaims Estimate(HungerProblem reported, SizeFamily family, Calculation calculation)
    {
        ChainWork.Check(ChainWork.OfCorrection(reported.System), "correction", calculation);
        var sizes = new ReportedSizes(reported.Sizes, family);
        double[] parameters = sizes.FirstGuess();
        double frequency = reported.Frequency;
        double move;
        int rounds = 0;
        Hunger hunger;
        Maximum fit;
        do
        {
            calculation.Iterate();
            var assumed = reported with { Frequency = frequency, Sizes = sizes.Law(parameters) };
            hunger = assumed.Solve(calculation.Aside());
            fit = sizes.Fit(hunger, parameters, calculation.Aside());
            double[] nextParameters = [.. fit.Point];
            double nextFrequency = reported.Frequency / sizes.ReportedShare(hunger, nextParameters);
            Require.That(
                nextFrequency <= Population.HighestFrequency,
                "correction",
                $"the reported claims fit no {family.ToString().ToLowerInvariant()} law cut off at the retentions of "
                    + $"{reported.System.Name}: the estimated frequency grows without bound"
            );
            double sizeMove = parameters.Zip(nextParameters, (old, next) => Math.Abs(next - old)).Max();
            move = Math.Max(sizeMove, Math.Abs(Math.Log(nextFrequency / frequency)));
            parameters = nextParameters;
            frequency = nextFrequency;
            rounds++;
        } while (rounds < MostRounds && move > Tolerance);

        bool converged = rounds < MostRounds && hunger.Summary.Converged && fit.Converged;
        if (!converged)
            calculation.Warn(
                "not_converged",
                $"Under {reported.System.Name} the estimate of the true claims did not settle; the last one is given."
            );
        WarnOfClaimsBelowRetentions(sizes, hunger, calculation);
        double unreportedShare = 1 - reported.Frequency / frequency;
        return new TrueClaims(reported.Frequency, frequency, sizes.Law(parameters), unreportedShare, converged, rounds);
    }

    private static void WarnOfClaimsBelowRetentions(ReportedSizes sizes, Hunger hunger, Calculation calculation)
    {
        const double WellBelow = 0.9;
        const double ToleratedShare = 0.01;
        double lowest = hunger.States.Min(state => state.Retention);
        double share = sizes.ShareBelow(WellBelow * lowest);
        if (share > ToleratedShare)
            calculation.Warn(
                "claims_below_retention",
                $"{100 * share:F0}% of the reported claims are well below the lowest retention ({lowest:N0}), "
                    + "so these drivers do not all act on it, and the correction overstates what is hidden."
            );
    }
}
