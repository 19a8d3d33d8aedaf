using MathNet.Numerics;

namespace Ratewright.BonusMalus.Engine;

/// <summary>
/// The sizes of reported claims, and the fit of a distribution that drivers' retentions have truncated from below.
/// </summary>
/// <remarks>
/// A distribution's parameters are (μ, ln σ) for the lognormal, and (ln mean, ln shape) for the gamma.
/// </remarks>
internal sealed class ReportedSizes
{
    // A distribution that is not a sample is represented by so many of its quantiles.
    private const int Quantiles = 20_000;

    // The search stays where the distributions can be computed.
    private const double LargestLogScale = 50;
    private const double LowestSecondParameter = -8;
    private const double HighestLogSigma = 2.3;

    private readonly SizeFamily _family;
    private readonly IReadOnlyList<double> _amounts;

    // These three are all that either likelihood needs of the amounts.
    private readonly double _mean;
    private readonly double _meanOfLogs;
    private readonly double _varianceOfLogs;

    /// <exception cref="InputException">The claims are all equal.</exception>
    public ReportedSizes(Severity sizes, SizeFamily family)
    {
        _family = family;
        _amounts = sizes is EmpiricalSeverity sample
            ? sample.Amounts
            : [.. Enumerable.Range(0, Quantiles).Select(rank => sizes.InverseSurvival((rank + 0.5) / Quantiles))];
        _mean = double.IsFinite(sizes.Mean) ? sizes.Mean : _amounts.Average();
        _meanOfLogs = _amounts.Average(Math.Log);
        _varianceOfLogs = _amounts.Average(amount => Math.Pow(Math.Log(amount) - _meanOfLogs, 2));
        Require.That(
            _varianceOfLogs > 1e-12,
            "severity",
            "the reported claims are all equal, so no distribution can be fitted"
        );
    }

    public int Count => _amounts.Count;

    /// <summary>Parameters that suit the claims if none is hidden.</summary>
    public double[] FirstGuess() =>
        _family == SizeFamily.Lognormal ? [_meanOfLogs, Math.Log(_varianceOfLogs) / 2] : [Math.Log(_mean), 0];

    public Severity Law(double[] parameters) =>
        _family == SizeFamily.Lognormal
            ? new LognormalSeverity(mu: parameters[0], sigma: Math.Exp(parameters[1]))
            : new GammaSeverity(shape: Math.Exp(parameters[1]), mean: Math.Exp(parameters[0]));

    /// <summary>The likeliest parameters, if drivers keep to these retentions and shares.</summary>
    /// <remarks>
    /// Either distribution stays an exponential family when it is truncated, so the likelihood has one peak at most.
    /// </remarks>
    public Maximum Fit(Reporting reporting, double[] start, Calculation calculation)
    {
        double MeanLogLikelihood(double[] parameters) =>
            IsComputable(parameters)
                ? MeanLogDensity(parameters) - Math.Log(reporting.ShareReported(Law(parameters)))
                : double.NaN;

        return Likelihood.Maximise(MeanLogLikelihood, start, calculation, tolerance: 1e-15);
    }

    public double ShareBelow(double limit) => (double)_amounts.Count(amount => amount < limit) / _amounts.Count;

    private bool IsComputable(double[] parameters) =>
        Math.Abs(parameters[0]) < LargestLogScale
        && parameters[1] > LowestSecondParameter
        && (_family == SizeFamily.Gamma || parameters[1] < HighestLogSigma);

    /// <summary>Without the terms that no parameter changes.</summary>
    private double MeanLogDensity(double[] parameters)
    {
        if (_family == SizeFamily.Lognormal)
        {
            double sigma = Math.Exp(parameters[1]);
            double meanSquare = _varianceOfLogs + Math.Pow(_meanOfLogs - parameters[0], 2);
            return -parameters[1] - meanSquare / (2 * sigma * sigma);
        }

        double shape = Math.Exp(parameters[1]);
        double logRate = parameters[1] - parameters[0];
        return shape * (logRate + _meanOfLogs - _mean / Math.Exp(parameters[0])) - SpecialFunctions.GammaLn(shape);
    }
}
