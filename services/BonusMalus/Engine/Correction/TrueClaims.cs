namespace Ratewright.BonusMalus.Engine;

/// <summary>The distribution assumed for the cost of all accidents.</summary>
public enum SizeFamily
{
    Lognormal = 1,
    Gamma,
}

/// <summary>All accidents, estimated from the claims that drivers chose to report.</summary>
/// <remarks>
/// In the long run a reported size has density f(x)·Σ w·[x &gt; r] / Σ w·S(r). The sums are over the kinds of driver
/// and their states, with retentions r and shares w of all accidents. Given those, f is fitted by maximum likelihood,
/// and the frequency is the reported one over Σ w·S(r). Lemaire's algorithm then gives each kind new shares and
/// retentions, until nothing moves.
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

    // The estimate has settled when no parameter's logarithm moves by more than this.
    private const double Tolerance = 1e-6;

    // Drivers with a smaller share of the accidents do not move the estimate, even if their retentions never settle.
    private const double NegligibleShare = 1e-3;

    /// <summary>
    /// The gamma shape of the drivers' risk factor; null if all were taken to have the mean frequency.
    /// </summary>
    public double? Shape { get; init; }

    /// <summary>The shape that their reported claims show; null unless <see cref="Shape"/> was found from it.</summary>
    public double? ReportedShape { get; init; }

    /// <summary>The estimate if all drivers have the mean frequency.</summary>
    /// <param name="reported">The problem with the reported frequency and sizes.</param>
    public static TrueClaims Estimate(HungerProblem reported, SizeFamily family, Calculation calculation) =>
        Estimate(reported, DriverMix.Unknown, family, calculation);

    /// <summary>The estimate for drivers who differ, each keeping to the retentions of their own frequency.</summary>
    /// <param name="reported">The problem with the reported mean frequency and sizes.</param>
    public static TrueClaims Estimate(HungerProblem reported, DriverMix mix, SizeFamily family, Calculation calculation)
    {
        reported.Check();
        var shapes = new ShapeSearch(mix);
        int kinds = Reporting.KindsOf(shapes.Shape).Length;
        ChainWork.Check(ChainWork.OfCorrection(reported.System, kinds), "correction", calculation);
        var sizes = new ReportedSizes(reported.Sizes, family);
        double[] parameters = sizes.FirstGuess();
        double frequency = reported.Frequency;
        double move;
        int rounds = 0;
        Reporting? reporting = null;
        Maximum fit;
        do
        {
            calculation.Iterate();
            var assumed = reported with { Frequency = frequency, Sizes = sizes.Law(parameters) };
            reporting = new Reporting(assumed, shapes.Shape, near: reporting, calculation.Aside());
            fit = sizes.Fit(reporting, parameters, calculation.Aside());
            double[] nextParameters = [.. fit.Point];
            double nextFrequency = reported.Frequency / reporting.ShareReported(sizes.Law(nextParameters));
            Require.That(
                nextFrequency <= Population.HighestFrequency,
                "correction",
                $"the reported claims fit no {family.ToString().ToLowerInvariant()} distribution truncated at the "
                    + $"retentions of {reported.System.Name}: the estimated frequency grows without bound"
            );
            double sizeMove = parameters.Zip(nextParameters, (old, next) => Math.Abs(next - old)).Max();
            double frequencyMove = Math.Abs(Math.Log(nextFrequency / frequency));
            double shapeMove = shapes.Improve(reported.System, reporting, calculation);
            move = Math.Max(sizeMove, Math.Max(frequencyMove, shapeMove));
            parameters = nextParameters;
            frequency = nextFrequency;
            rounds++;
        } while (rounds < MostRounds && move > Tolerance);

        bool converged = rounds < MostRounds && reporting.Unsettled < NegligibleShare && fit.Converged;
        if (!converged)
            calculation.Warn(
                "not_converged",
                $"Under {reported.System.Name} the estimate of the true claims did not converge. The last one is "
                    + "given, so treat it as approximate."
            );
        var law = sizes.Law(parameters);
        if (shapes.Shape is null)
            CorrectionWarnings.WarnOfUnknownMix(calculation);
        CorrectionWarnings.CheckSmallClaims(sizes, law, reporting, shapes.Shape, calculation);
        double unreportedShare = 1 - reported.Frequency / frequency;
        return new TrueClaims(reported.Frequency, frequency, law, unreportedShare, converged, rounds)
        {
            Shape = shapes.Shape,
            ReportedShape = mix.ReportedShape,
        };
    }
}
