namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <summary>
/// The share of losses above an amount: by Kaplan-Meier, and under each distribution that was fitted.
/// </summary>
/// <remarks>Each is a share of the losses above the lowest deductible.</remarks>
/// <param name="Lower">With <paramref name="Upper"/>, Greenwood's 95% interval, on the scale of logarithms.</param>
public sealed record SizePoint(
    double Amount,
    int AtRisk,
    double KaplanMeier,
    double? Lower,
    double? Upper,
    double? Lognormal,
    double? Gamma,
    double? Weibull,
    double? Lomax,
    double? Burr
)
{
    // So many points are spread evenly over the shares of losses, and as many again over the steps of the tail.
    private const int Points = 50;

    internal static SizePoint[] Along(KaplanMeier curve, FittedLaw[] fits)
    {
        var steps = curve.Steps;
        var inBody = steps.DistinctBy(step => (int)(Points * step.Survival));
        var ranks = Enumerable.Range(0, Points).Select(i => (int)Math.Pow(steps.Count, i / (Points - 1.0)));
        var inTail = ranks.Select(rank => steps[^rank]);
        return [.. inBody.Union(inTail).OrderBy(step => step.Amount).Select(step => At(step, curve, fits))];
    }

    /// <summary>A distribution's share of the losses above an amount, among those that the curve is of.</summary>
    internal static double Fitted(SizeLaw law, KaplanMeier curve, double amount)
    {
        double logSeen = curve.Start > 0 ? law.LogSurvival(Math.Log(curve.Start)) : 0;
        return Math.Exp(law.LogSurvival(Math.Log(amount)) - logSeen);
    }

    private static SizePoint At(SurvivalStep step, KaplanMeier curve, FittedLaw[] fits)
    {
        double? Under(SizeDistribution distribution) =>
            Array.Find(fits, fit => fit.Distribution == distribution) is { } found
                ? Fitted(found.Law, curve, step.Amount)
                : null;

        double reach = Math.Exp(Interval.Normal95 * Math.Sqrt(step.VarianceOfLog));
        bool hasInterval = step.Survival > 0;
        return new SizePoint(
            step.Amount,
            step.AtRisk,
            step.Survival,
            hasInterval ? step.Survival / reach : null,
            hasInterval ? Math.Min(1, step.Survival * reach) : null,
            Under(SizeDistribution.Lognormal),
            Under(SizeDistribution.Gamma),
            Under(SizeDistribution.Weibull),
            Under(SizeDistribution.Lomax),
            Under(SizeDistribution.Burr)
        );
    }
}
