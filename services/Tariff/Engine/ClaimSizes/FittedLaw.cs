using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <summary>
/// One distribution at its maximum likelihood, and the standard error of any figure that follows from it.
/// </summary>
internal sealed class FittedLaw
{
    // A search ends once a step promises less log-likelihood than this.
    private const double Tolerance = 1e-10;

    // A coordinate with a larger standard error lies on a ridge, and not at a peak.
    private const double LargestError = 15;

    // The step of the central differences of a figure.
    private const double Nudge = 1e-4;

    private readonly SizeFamily _family;
    private readonly Maximum _peak;

    private FittedLaw(SizeFamily family, SizeLikelihood full, SizeLikelihood rough, Calculation calculation)
    {
        Maximum Climb(SizeLikelihood likelihood, IEnumerable<double> start) =>
            Likelihood.Maximise(at => likelihood.Of(family.LawAt(at)), [.. start], calculation, Tolerance);

        var near = family.Starts.Select(start => Climb(rough, start)).MaxBy(peak => peak.Value)!;
        _family = family;
        _peak = IsPeak(near) ? Climb(full, near.Point) : near with { Value = full.Of(family.LawAt([.. near.Point])) };
        Law = family.LawAt([.. _peak.Point])!;
        LogLikelihood = _peak.Value + full.ToMoney;
    }

    public SizeDistribution Distribution => _family.Distribution;

    public SizeLaw Law { get; }

    public double LogLikelihood { get; }

    public double Aic => 2 * _peak.Point.Count - 2 * LogLikelihood;

    /// <summary>The likelihood has no peak: it rises towards a simpler distribution, and stops near that.</summary>
    public bool OnBoundary => !IsPeak(_peak);

    /// <summary>Every distribution that can be computed on these losses, lowest AIC first.</summary>
    public static FittedLaw[] Rank(LossSample sample, Calculation calculation)
    {
        var (centre, spread) = sample.Sizes.Amounts.Select(amount => Math.Log(amount)).MeanStandardDeviation();
        var families = SizeFamily.All(centre, spread, Math.Log(sample.Sizes.Mean));
        var full = new SizeLikelihood(sample);
        var rough = full.Rough();
        var fits = new FittedLaw[families.Length];
        calculation.For(fits.Length, index => fits[index] = new FittedLaw(families[index], full, rough, calculation));
        return [.. fits.Where(fit => double.IsFinite(fit.LogLikelihood)).OrderBy(fit => fit.Aic)];
    }

    /// <summary>By the delta method, from the observed information; null on a boundary.</summary>
    public double? StandardError(Func<SizeLaw, double> figure)
    {
        if (OnBoundary)
            return null;
        double Moved(int coordinate, double by)
        {
            double[] point = [.. _peak.Point];
            point[coordinate] += by;
            return _family.LawAt(point) is { } law ? figure(law) : double.NaN;
        }

        double Slope(int coordinate) => (Moved(coordinate, Nudge) - Moved(coordinate, -Nudge)) / (2 * Nudge);
        var gradient = Vector<double>.Build.Dense(_peak.Point.Count, Slope);
        double error = Math.Sqrt(gradient * (_peak.Covariance! * gradient));
        return double.IsFinite(error) ? error : null;
    }

    private static bool IsPeak(Maximum found) =>
        found is { Converged: true, Covariance: { } covariance }
        && covariance.Diagonal().Maximum() < LargestError * LargestError;
}
