using MathNet.Numerics;

namespace Ratewright.Numerics;

/// <summary>Where a climb of a count distribution's likelihood ended.</summary>
internal sealed record MixingPeak(MixingFit Fit, bool Converged);

/// <summary>Climbs a sample's likelihood from a given start to the peak above it.</summary>
/// <remarks>
/// Delaporte's distribution is climbed in its floor share and its spread, 1 / Var Θ, which the data fix well whatever
/// the floor.
/// </remarks>
/// <param name="knownFrequency">Null to climb in the frequency too.</param>
internal sealed class MixingSearch(CountSample sample, double? knownFrequency, Calculation calculation)
{
    /// <summary>A gain in log-likelihood that does not matter when choosing a start.</summary>
    public const double Rough = 1e-2;

    private const double Fine = 1e-11;

    /// <summary>The distribution of this kind whose 1 / Var Θ has this logarithm.</summary>
    public static MixingLaw LawOf(CountLaw law, double logSpread, double floorShare = 0)
    {
        double spread = Math.Exp(Math.Clamp(logSpread, -30, 30));
        return law switch
        {
            CountLaw.Delaporte => MixingLaw.Delaporte(spread * Math.Pow(1 - floorShare, 2), floorShare),
            CountLaw.PoissonInverseGaussian => MixingLaw.InverseGaussian(spread),
            _ => MixingLaw.Gamma(spread),
        };
    }

    /// <summary>Climbs in every parameter of the start's distribution.</summary>
    public MixingPeak From(MixingFit start, double tolerance = Fine)
    {
        double logSpread = -Math.Log(start.Mixing.Variance);
        return start.Mixing.FloorShare is { } floor
            ? OverSpreadAndFloor(start.Frequency, logSpread, floor, tolerance)
            : OverShape(start.Law, start.Frequency, logSpread, tolerance);
    }

    public MixingPeak OverFrequency(MixingLaw mixing, double frequency, double tolerance = Fine) =>
        Climb(frequency, [], _ => mixing, tolerance).Peak;

    public MixingPeak OverShape(CountLaw law, double frequency, double logShape, double tolerance = Fine)
    {
        var (peak, maximum) = Climb(frequency, [logShape], point => LawOf(law, point[0]), tolerance);
        return peak with { Fit = peak.Fit with { ShapeError = peak.Fit.Mixing.Shape * maximum.StandardError(0) } };
    }

    /// <summary>Roughly the best of Delaporte's distributions with this floor share.</summary>
    public MixingPeak AtFloor(double floorShare, double frequency, double logSpread) =>
        Climb(frequency, [logSpread], point => LawOf(CountLaw.Delaporte, point[0], floorShare), Rough).Peak;

    private MixingPeak OverSpreadAndFloor(double frequency, double logSpread, double floorShare, double tolerance)
    {
        static MixingLaw Law(double[] point) =>
            LawOf(CountLaw.Delaporte, point[0], SpecialFunctions.Logistic(Math.Clamp(point[1], -25, 14)));

        var (peak, maximum) = Climb(frequency, [logSpread, SpecialFunctions.Logit(floorShare)], Law, tolerance);
        if (maximum.Covariance is not { } covariance)
            return peak;

        // Delta method: ln shape = ln spread + 2 ln(1 − floor), and d floor / d logit = floor (1 − floor).
        double share = peak.Fit.Mixing.FloorShare ?? 0;
        double logShapeVariance =
            covariance[0, 0] - 4 * share * covariance[0, 1] + 4 * share * share * covariance[1, 1];
        var fit = peak.Fit with
        {
            ShapeError = peak.Fit.Mixing.Shape * Math.Sqrt(logShapeVariance),
            FloorShareError = share * (1 - share) * Math.Sqrt(covariance[1, 1]),
        };
        return peak with { Fit = fit };
    }

    /// <summary>
    /// Maximises over the distribution's own parameters, followed by ln frequency unless that is known.
    /// </summary>
    private (MixingPeak Peak, Maximum Maximum) Climb(
        double frequency,
        double[] parameters,
        Func<double[], MixingLaw> mixing,
        double tolerance
    )
    {
        double Frequency(double[] point) => knownFrequency ?? Math.Exp(point[^1]);
        double LogLikelihood(double[] point) => sample.LogLikelihood(mixing(point), Frequency(point));

        double[] start = knownFrequency is null ? [.. parameters, Math.Log(frequency)] : parameters;
        var maximum =
            start.Length == 0
                ? new Maximum([], LogLikelihood([]), Covariance: null, Converged: true)
                : Likelihood.Maximise(LogLikelihood, start, calculation, tolerance);
        double[] top = [.. maximum.Point];
        var law = mixing(top);
        var fit = new MixingFit(law.Law, Frequency(top), law, maximum.Value)
        {
            FrequencyError = knownFrequency is null ? Frequency(top) * maximum.StandardError(top.Length - 1) : null,
        };
        return (new MixingPeak(fit, maximum.Converged), maximum);
    }
}
