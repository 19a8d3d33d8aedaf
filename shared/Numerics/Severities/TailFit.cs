namespace Ratewright.Numerics;

/// <summary>A generalised Pareto law fitted by maximum likelihood to the excesses over a threshold.</summary>
/// <param name="Claims">The claims strictly above the threshold.</param>
public sealed record TailFit(
    GeneralisedParetoSeverity Law,
    int Claims,
    double? ShapeError,
    double? ScaleError,
    double LogLikelihood
)
{
    /// <summary>Fewer excesses than this support no fit.</summary>
    public const int FewestClaims = 10;

    private const int DefaultClaims = 50;

    // From here down, the estimates are not asymptotically normal (Smith, 1985).
    private const double LowestRegularShape = -0.5;

    /// <summary>Fits the tail, with a warning for each reason to doubt it.</summary>
    /// <param name="threshold">Default: just below the largest 1% of the claims, 50 at least.</param>
    /// <param name="field">The threshold's name in errors and warnings.</param>
    /// <returns>Null if no threshold is given and the claims are too few.</returns>
    /// <exception cref="InputException">Too few claims exceed the given threshold.</exception>
    public static TailFit? Choose(EmpiricalSeverity claims, double? threshold, string field, Calculation calculation)
    {
        var amounts = claims.Amounts;
        int wanted = Math.Max(DefaultClaims, (int)Math.Ceiling(amounts.Count / 100.0));
        double start = threshold is { } given
            ? Require.NotNegative(given, field)
            : amounts[Math.Max(0, amounts.Count - 1 - wanted)];
        var fit = threshold is null && amounts.Count <= wanted ? null : Above(claims, start, calculation);
        if (fit is null)
        {
            Require.That(
                threshold is null,
                field,
                $"{amounts.Count - claims.CountUpTo(start)} claims exceed {start}, "
                    + $"and a tail needs {FewestClaims} that are not all equal"
            );
            calculation.Warn(
                "too_few_claims_for_tail",
                $"No tail is fitted: there are {amounts.Count} claims with a cost, "
                    + $"and a default tail needs over {DefaultClaims} of varied size."
            );
            return null;
        }

        if (threshold is null)
            calculation.Warn(
                "default_tail_threshold",
                $"The tail starts at {start:N0}, below the largest {fit.Claims} claims. A high layer's price can "
                    + "double with this choice: set the threshold from the mean-excess table."
            );
        if (fit.Claims < DefaultClaims)
            calculation.Warn(
                "thin_tail_data",
                $"The tail rests on only {fit.Claims} claims above {start:N0}.",
                fit.Claims
            );
        if (fit.Law.Shape >= 1)
            calculation.Warn(
                "tail_infinite_mean",
                $"The fitted tail has no finite mean (shape {fit.Law.Shape:F2}): only limited covers can be priced."
            );
        else if (fit.Law.Shape >= 0.5)
            calculation.Warn(
                "tail_infinite_variance",
                $"The fitted tail has no finite variance (shape {fit.Law.Shape:F2}): "
                    + "prices of high layers are very uncertain."
            );
        else if (fit.ShapeError is null)
            calculation.Warn(
                "tail_irregular",
                $"The fitted tail ends close to the largest claim (shape {fit.Law.Shape:F2}), "
                    + "where the fit has no standard errors."
            );
        return fit;
    }

    /// <summary>
    /// Fits the tail without comment; null if the claims above the threshold are too few or all equal.
    /// </summary>
    public static TailFit? Above(EmpiricalSeverity claims, double threshold, Calculation calculation)
    {
        var likelihood = new TailLikelihood(claims, threshold);
        if (likelihood.Claims < FewestClaims || likelihood.AllEqual)
            return null;

        var peak = likelihood.Maximise(calculation);
        var errors = peak.Shape > LowestRegularShape ? likelihood.StandardErrors(peak.Shape, peak.Scale) : null;
        var law = new GeneralisedParetoSeverity(peak.Shape, peak.Scale, threshold);
        return new TailFit(law, likelihood.Claims, errors?.Shape, errors?.Scale, peak.LogLikelihood);
    }
}
