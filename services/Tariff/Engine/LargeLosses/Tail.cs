using MathNet.Numerics.Statistics;

namespace Ratewright.Tariff.Engine;

/// <param name="Observed">The share of the tail's claims at or above the amount, by Kaplan-Meier.</param>
public sealed record TailPoint(double Amount, double Observed, double Fitted);

/// <summary>
/// The tail from another threshold. Above a good one the mean excess is linear, and the shape and modified scale are
/// level.
/// </summary>
/// <param name="ModifiedScale">σ − ξ × threshold.</param>
public sealed record ThresholdTrial(
    double Threshold,
    int Claims,
    double MeanExcess,
    double MeanExcessStandardError,
    double Shape,
    double? ShapeStandardError,
    double ModifiedScale
);

/// <summary>A generalised Pareto tail, with the tables that help to choose its threshold.</summary>
public sealed record Tail(
    double Threshold,
    int Claims,
    double Shape,
    double? ShapeStandardError,
    double Scale,
    double? ScaleStandardError,
    double LogLikelihood,
    IReadOnlyList<TailPoint> Points,
    IReadOnlyList<ThresholdTrial> Thresholds
)
{
    private const int MostPoints = 80;
    private const int Trials = 14;

    // The lowest trial threshold leaves eight times the tail's claims above it, within these bounds.
    private const int TrialReach = 8;
    private const int FewestTrialClaims = 200;
    private const int MostTrialClaims = 5_000;

    /// <summary>Those of the claims that stopped at their limit.</summary>
    public int CensoredClaims { get; init; }

    internal static Tail? Fit(LossSample claims, double? threshold, Calculation calculation)
    {
        if (TailFit.Choose(claims, threshold, "settings.tail.threshold", calculation) is not { } fit)
            return null;
        var trials = TrialThresholds(claims, fit)
            .Select(start => TailFit.Above(claims, start, calculation))
            .OfType<TailFit>()
            .Select(trial => Describe(trial, claims));
        return new Tail(
            fit.Law.Threshold,
            fit.Claims,
            fit.Law.Shape,
            fit.ShapeError,
            fit.Law.Scale,
            fit.ScaleError,
            fit.LogLikelihood,
            [.. ObservedAgainstFitted(claims, fit)],
            [.. trials]
        )
        {
            CensoredClaims = fit.CensoredClaims,
        };
    }

    // Here and below, a claim's rank counts from 1 for the largest.
    private static IEnumerable<TailPoint> ObservedAgainstFitted(LossSample claims, TailFit fit)
    {
        var steps = claims.HasTerms ? new KaplanMeier(claims, fit.Law.Threshold).Steps : [];
        var shareAtOrAbove = steps.ToDictionary(step => step.Amount, step => step.Before);
        foreach (int rank in GeometricRanks(fit.Claims - fit.CensoredClaims, 1, MostPoints))
        {
            double amount = claims.ExactAmounts[^rank];
            double observed = claims.HasTerms ? shareAtOrAbove[amount] : (double)rank / fit.Claims;
            yield return new TailPoint(amount, observed, fit.Law.Survival(amount));
        }
    }

    private static IEnumerable<double> TrialThresholds(LossSample claims, TailFit fit)
    {
        int wanted = Math.Clamp(TrialReach * fit.Claims, FewestTrialClaims, MostTrialClaims);
        int mostAbove = Math.Min(claims.ExactAmounts.Count - 1, wanted);
        int fewestAbove = Math.Min(mostAbove, 2 * TailFit.FewestClaims);
        var thresholds = GeometricRanks(mostAbove, fewestAbove, Trials).Select(claims.BelowLargest);
        return thresholds.Append(fit.Law.Threshold).Select(claims.FirstSeenFrom).Distinct().Order();
    }

    private static (double Mean, double Deviation) MomentsOf(TailFit trial, LossSample claims)
    {
        if (!claims.HasTerms)
            return claims.ExactAmounts.TakeLast(trial.Claims).MeanStandardDeviation();
        var curve = new KaplanMeier(claims, trial.Law.Threshold);
        double mean = curve.Mean(amount => amount);
        double variance = curve.Mean(amount => Math.Pow(amount - mean, 2));
        return (mean, Math.Sqrt(variance * trial.Claims / (trial.Claims - 1)));
    }

    private static ThresholdTrial Describe(TailFit trial, LossSample claims)
    {
        double threshold = trial.Law.Threshold;
        var (mean, deviation) = MomentsOf(trial, claims);
        return new ThresholdTrial(
            threshold,
            trial.Claims,
            MeanExcess: mean - threshold,
            MeanExcessStandardError: deviation / Math.Sqrt(trial.Claims - trial.CensoredClaims),
            trial.Law.Shape,
            trial.ShapeError,
            ModifiedScale: trial.Law.Scale - trial.Law.Shape * threshold
        );
    }

    /// <summary>Up to <paramref name="count"/> whole numbers, evenly spaced on a log scale.</summary>
    private static IEnumerable<int> GeometricRanks(double first, double last, int count) =>
        Enumerable
            .Range(0, count)
            .Select(i => (int)Math.Round(first * Math.Pow(last / first, i / (count - 1.0))))
            .Distinct();
}
