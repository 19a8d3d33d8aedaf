using MathNet.Numerics;

namespace Ratewright.Numerics;

/// <summary>A count law fitted to a sample.</summary>
/// <param name="Mixing">On a boundary, the simpler law that fits as well.</param>
public sealed record MixingFit(CountLaw Law, double Frequency, MixingLaw Mixing, double LogLikelihood)
{
    public double? FrequencyError { get; init; }

    public double? ShapeError { get; init; }

    public double? FloorShareError { get; init; }

    public bool OnBoundary => Mixing.Law != Law;
}

/// <summary>Fits count laws to one sample by maximum likelihood, with standard errors from the observed information.</summary>
/// <param name="frequency">A known frequency, such as 1 when the exposures are a tariff's fitted means. Default: estimate it.</param>
public sealed class MixingEstimator(CountSample sample, Calculation calculation, double? frequency = null)
{
    private readonly Dictionary<CountLaw, MixingFit> _fits = [];

    public MixingFit Fit(CountLaw law)
    {
        if (!_fits.TryGetValue(law, out var fit))
            _fits[law] = fit = Estimate(law);
        return fit;
    }

    private MixingFit Estimate(CountLaw law)
    {
        if (sample.Claims == 0)
            return new MixingFit(
                law,
                frequency ?? 0,
                MixingLaw.Poisson,
                sample.LogLikelihood(MixingLaw.Poisson, frequency ?? 0)
            );

        double mean = frequency ?? sample.Claims / sample.Exposure;
        if (law == CountLaw.Poisson && !sample.Cells.Any(cell => cell.IsOpen))
            return new MixingFit(law, mean, MixingLaw.Poisson, sample.LogLikelihood(MixingLaw.Poisson, mean))
            {
                FrequencyError = mean / Math.Sqrt(sample.Claims),
            };

        return law switch
        {
            CountLaw.Poisson => Climb(law, mean, [], _ => MixingLaw.Poisson).Fit,
            CountLaw.Geometric => Climb(law, mean, [], _ => MixingLaw.Geometric).Fit,
            CountLaw.NegativeBinomial => Best(
                law,
                Fit(CountLaw.Poisson),
                Climb(law, mean, [StartingLogShape(mean)], p => MixingLaw.Gamma(Shape(p[0])))
            ),
            CountLaw.PoissonInverseGaussian => Best(
                law,
                Fit(CountLaw.Poisson),
                Climb(law, mean, [StartingLogShape(mean)], p => MixingLaw.InverseGaussian(Shape(p[0])))
            ),
            _ => EstimateDelaporte(),
        };
    }

    // The likelihood is flat along the floor share and may peak at 0, so profile it coarsely before climbing in all parameters.
    // The spread is 1 / Var Θ, which the data fix well whatever the floor.
    private MixingFit EstimateDelaporte()
    {
        static MixingLaw Law(double logSpread, double floor) =>
            MixingLaw.Delaporte(Shape(logSpread) * Math.Pow(1 - floor, 2), floor);

        var gamma = Fit(CountLaw.NegativeBinomial);
        double logSpread = gamma.OnBoundary ? 2 : Math.Log(gamma.Mixing.Shape ?? 1);
        (double Floor, MixingFit Fit) best = (0, gamma with { LogLikelihood = double.NegativeInfinity });
        foreach (double floor in (double[])[0.02, 0.25, 0.5, 0.75, 0.95])
        {
            var trial = Climb(
                CountLaw.Delaporte,
                gamma.Frequency,
                [logSpread],
                p => Law(p[0], floor),
                tolerance: 1e-2
            ).Fit;
            if (trial.LogLikelihood > best.Fit.LogLikelihood)
                best = (floor, trial);
        }

        var peak = Climb(
            CountLaw.Delaporte,
            best.Fit.Frequency,
            [-Math.Log(best.Fit.Mixing.Variance), SpecialFunctions.Logit(best.Floor)],
            p => Law(p[0], SpecialFunctions.Logistic(Math.Clamp(p[1], -25, 14)))
        );
        var fit = Best(CountLaw.Delaporte, gamma, peak);
        if (fit.OnBoundary || peak.Maximum.Covariance is not { } covariance)
            return fit;

        // Delta method: ln shape = p0 + 2 ln(1 − floor), and d floor / d p1 = floor (1 − floor).
        double share = fit.Mixing.FloorShare ?? 0;
        double logShapeVariance =
            covariance[0, 0] - 4 * share * covariance[0, 1] + 4 * share * share * covariance[1, 1];
        return fit with
        {
            ShapeError = fit.Mixing.Shape * Math.Sqrt(logShapeVariance),
            FloorShareError = share * (1 - share) * Math.Sqrt(covariance[1, 1]),
        };
    }

    /// <summary>Maximises over the law's own parameters, followed by ln frequency unless that is known.</summary>
    private (MixingFit Fit, Maximum Maximum) Climb(
        CountLaw law,
        double mean,
        double[] start,
        Func<double[], MixingLaw> mixing,
        double tolerance = 1e-11
    )
    {
        double Frequency(double[] p) => frequency ?? Math.Exp(p[^1]);
        double LogLikelihood(double[] p) => sample.LogLikelihood(mixing(p), Frequency(p));

        double[] first = frequency is null ? [.. start, Math.Log(mean)] : start;
        var maximum =
            first.Length == 0
                ? new Maximum([], LogLikelihood([]), null, true)
                : Likelihood.Maximise(LogLikelihood, first, calculation, tolerance);
        double[] point = [.. maximum.Point];
        var fit = new MixingFit(law, Frequency(point), mixing(point), maximum.Value)
        {
            FrequencyError = frequency is null ? Frequency(point) * maximum.StandardError(point.Length - 1) : null,
            ShapeError = start.Length > 0 ? mixing(point).Shape * maximum.StandardError(0) : null,
        };
        return (fit, maximum);
    }

    private MixingFit Best(CountLaw law, MixingFit boundary, (MixingFit Fit, Maximum Maximum) inner)
    {
        if (!(inner.Fit.LogLikelihood > boundary.LogLikelihood + 1e-8 + 1e-13 * Math.Abs(boundary.LogLikelihood)))
            return boundary with { Law = law };
        if (!inner.Maximum.Converged)
            calculation.Warn(
                "not_converged",
                $"The search for the {law} law's maximum did not settle; its parameters are the best found."
            );
        return inner.Fit;
    }

    private double StartingLogShape(double mean)
    {
        double excess = sample.Cells.Sum(cell =>
            cell.Rows * (Math.Pow(cell.Claims - mean * cell.Exposure, 2) - cell.Claims)
        );
        double scale = sample.Cells.Sum(cell => cell.Rows * Math.Pow(mean * cell.Exposure, 2));
        return -Math.Log(Math.Clamp(excess / scale, 0.02, 20));
    }

    private static double Shape(double logShape) => Math.Exp(Math.Clamp(logShape, -30, 30));
}
