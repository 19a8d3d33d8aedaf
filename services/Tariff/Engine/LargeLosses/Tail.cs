using MathNet.Numerics.Statistics;

namespace Ratewright.Tariff.Engine;

/// <param name="Observed">The share of the tail's claims at or above the amount.</param>
public sealed record TailPoint(double Amount, double Observed, double Fitted);

/// <summary>The tail from another threshold. Above a good one the mean excess is linear, and the shape and modified scale are level.</summary>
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
    private const int MostTrialClaims = 5_000;

    internal static Tail? Fit(EmpiricalSeverity claims, double? threshold, Calculation calculation)
    {
        if (TailFit.Choose(claims, threshold, "settings.tail.threshold", calculation) is not { } fit)
            return null;
        var amounts = claims.Amounts;
        static IEnumerable<int> Spread(double from, double to, int count) =>
            Enumerable
                .Range(0, count)
                .Select(i => (int)Math.Round(from * Math.Pow(to / from, i / (count - 1.0))))
                .Distinct();

        var points = Spread(fit.Claims, 1, MostPoints)
            .Select(rank => new TailPoint(amounts[^rank], (double)rank / fit.Claims, fit.Law.Survival(amounts[^rank])));
        int most = Math.Min(amounts.Count - 1, Math.Min(MostTrialClaims, Math.Max(8 * fit.Claims, 200)));
        var trials = Spread(most, Math.Min(most, 2 * TailFit.FewestClaims), Trials)
            .Select(rank => amounts[^(rank + 1)])
            .Append(fit.Law.Threshold)
            .Distinct()
            .Order()
            .Select(start => TailFit.Above(claims, start, calculation))
            .OfType<TailFit>()
            .Select(trial =>
            {
                double start = trial.Law.Threshold;
                var (mean, deviation) = amounts.TakeLast(trial.Claims).MeanStandardDeviation();
                return new ThresholdTrial(
                    start,
                    trial.Claims,
                    mean - start,
                    deviation / Math.Sqrt(trial.Claims),
                    trial.Law.Shape,
                    trial.ShapeError,
                    trial.Law.Scale - trial.Law.Shape * start
                );
            });
        return new Tail(
            fit.Law.Threshold,
            fit.Claims,
            fit.Law.Shape,
            fit.ShapeError,
            fit.Law.Scale,
            fit.ScaleError,
            fit.LogLikelihood,
            [.. points],
            [.. trials]
        );
    }
}
