namespace Ratewright.Numerics;

/// <summary>A generalised Pareto distribution fitted by maximum likelihood to the excesses over a threshold.</summary>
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

    /// <summary>Those of the claims that stopped at their limit.</summary>
    public int CensoredClaims { get; init; }

    /// <summary>Fits the tail, with a warning for each reason to doubt it.</summary>
    /// <param name="threshold">Default: just below the largest 1% of the claims, 50 at least.</param>
    /// <param name="field">The threshold's name in errors and warnings.</param>
    /// <returns>Null if no threshold is given and the claims are too few.</returns>
    /// <exception cref="InputException">Too few claims exceed the given threshold.</exception>
    public static TailFit? Choose(EmpiricalSeverity claims, double? threshold, string field, Calculation calculation) =>
        Choose(new LossSample(claims), threshold, field, calculation);

    /// <summary>The same from the ground up, with the losses' limits and deductibles in the likelihood.</summary>
    public static TailFit? Choose(LossSample losses, double? threshold, string field, Calculation calculation)
    {
        double? wanted = threshold is { } given ? Require.NotNegative(given, field) : DefaultThreshold(losses);
        var fit = wanted is null ? null : Above(losses, wanted.Value, calculation);
        if (fit is not null)
        {
            fit.WarnOfThreshold(threshold, losses, calculation);
            fit.WarnOfShape(calculation);
            return fit;
        }

        if (threshold is { } refused)
            throw new InputException(
                field,
                $"{losses.ExactAbove(refused)} claims{BelowLimits(losses)} exceed {refused}, and a tail needs "
                    + $"{FewestClaims} that are not all equal"
            );

        calculation.Warn(
            "too_few_claims_for_tail",
            $"No tail is fitted: there are {losses.ExactAmounts.Count} claims with a cost{BelowLimits(losses)}, and a "
                + $"default tail needs over {DefaultClaims} of varied size. Set a threshold to fit one on fewer."
        );
        return null;
    }

    /// <summary>
    /// Fits the tail without comment; null if the claims above the threshold are too few or all equal.
    /// </summary>
    public static TailFit? Above(EmpiricalSeverity claims, double threshold, Calculation calculation) =>
        Above(new LossSample(claims), threshold, calculation);

    /// <summary>The same from the ground up. The tail starts no lower than the losses can be seen.</summary>
    public static TailFit? Above(LossSample losses, double threshold, Calculation calculation)
    {
        double start = losses.FirstSeenFrom(threshold);
        var likelihood = new TailLikelihood(losses, start);
        if (likelihood.Exact < FewestClaims || likelihood.AllEqual)
            return null;

        var peak = likelihood.Maximise(calculation);
        var errors = peak.Shape > LowestRegularShape ? likelihood.StandardErrors(peak.Shape, peak.Scale) : null;
        var law = new GeneralisedParetoSeverity(peak.Shape, peak.Scale, start);
        return new TailFit(law, likelihood.Claims, errors?.Shape, errors?.Scale, peak.LogLikelihood)
        {
            CensoredClaims = likelihood.Claims - likelihood.Exact,
        };
    }

    /// <summary>Below the largest losses; or below the largest exact ones, if most of those are censored.</summary>
    private static double? DefaultThreshold(LossSample losses)
    {
        int wanted = Math.Max(DefaultClaims, (int)Math.Ceiling(losses.Count / 100.0));
        if (losses.Count <= wanted || losses.ExactAmounts.Count <= DefaultClaims)
            return null;
        double belowLargest = losses.Sizes.Amounts[^(wanted + 1)];
        int censored = losses.Count - losses.ExactAmounts.Count;
        bool areMostlyCensored = censored > 0 && 2 * losses.ExactAbove(belowLargest) < wanted;
        return areMostlyCensored ? losses.BelowLargest(wanted) : belowLargest;
    }

    /// <summary>Qualifies a count of claims in a message, if some others are censored.</summary>
    private static string BelowLimits(LossSample losses) =>
        losses.ExactAmounts.Count < losses.Count ? " below their limits" : "";

    /// <param name="given">The user's threshold; null for the default.</param>
    private void WarnOfThreshold(double? given, LossSample losses, Calculation calculation)
    {
        double start = Law.Threshold;
        if (start > given)
            calculation.Warn(
                "tail_starts_at_deductible",
                $"The tail starts at {start:N0}, and not at {given:N0}, since deductibles hide every loss between."
            );
        if (given is null)
            calculation.Warn(
                "default_tail_threshold",
                $"The tail starts at {start:N0}, below the largest {Claims} claims. A high layer's price can double "
                    + "with this choice: set the threshold from the mean-excess table."
            );

        int exact = Claims - CensoredClaims;
        if (exact < DefaultClaims)
            calculation.Warn(
                "thin_tail_data",
                $"The tail rests on only {exact} claims above {start:N0}{BelowLimits(losses)}, so its shape is very "
                    + "uncertain. Try a lower threshold.",
                exact
            );
    }

    private void WarnOfShape(Calculation calculation)
    {
        if (Law.Shape >= 1)
            calculation.Warn(
                "tail_infinite_mean",
                $"The fitted tail has no finite mean (shape {Law.Shape:F2}): only limited covers can be priced."
            );
        else if (Law.Shape >= 0.5)
            calculation.Warn(
                "tail_infinite_variance",
                $"The fitted tail has no finite variance (shape {Law.Shape:F2}): prices of high layers are very "
                    + "uncertain."
            );
        else if (ShapeError is null)
            calculation.Warn(
                "tail_irregular",
                $"The fitted tail ends close to the largest claim (shape {Law.Shape:F2}), where the fit has no "
                    + "standard errors. It may understate higher layers: try another threshold."
            );
    }
}
