namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <summary>Warns where the distribution that prices a peril's limits and deductibles goes beyond its claims.</summary>
internal sealed class SizeWarnings(
    string peril,
    LossSample sample,
    KaplanMeier curve,
    FittedLaw chosen,
    Calculation calculation
)
{
    // Kolmogorov's statistic at 5%, and a gap that would not matter however many claims showed it.
    private const double CriticalDistance = 1.36;
    private const double ToleratedDistance = 0.05;

    // The tail is judged where so many losses are left. A miss is by this many times, and this many standard errors.
    private const int FewestAtRisk = 10;
    private const double ToleratedRatio = 1.5;
    private const double ToleratedErrors = 3.5;

    // Shares of the losses that are above the lowest deductible.
    private const double FewSeen = 0.5;
    private const double HardlyAnySeen = 1e-4;

    /// <summary>
    /// The fit puts so many losses under the deductibles that no figure from the ground up means anything.
    /// </summary>
    public bool NearlyAllIsUnseen => SeenShare < HardlyAnySeen;

    private double SeenShare => curve.Start > 0 ? Math.Exp(chosen.Law.LogSurvival(Math.Log(curve.Start))) : 1;

    private string DistributionName =>
        chosen.Distribution switch
        {
            SizeDistribution.Lognormal => "lognormal",
            SizeDistribution.Gamma => "gamma",
            var named => $"{named}",
        };

    private string Subject => $"The {DistributionName} distribution of {(peril == "all" ? "the" : peril)} losses";

    public void Check(PerilSizes sizes, ClaimSizeSettings settings)
    {
        double distance = sizes.Fits.Single(fit => fit.Distribution == chosen.Distribution).Distance;
        if (distance > Math.Max(ToleratedDistance, CriticalDistance / Math.Sqrt(sample.ExactAmounts.Count)))
            calculation.Warn(
                "sizes_fit_poorly",
                $"{Subject} misses the Kaplan-Meier curve by up to {100 * distance:F0} percentage points. Its limit "
                    + "factors and deductible credits may be further off than their intervals show: compare them with "
                    + "the observed ones."
            );
        if (chosen.OnBoundary)
            calculation.Warn(
                "sizes_on_boundary",
                $"{Subject} has no maximum-likelihood estimate: its likelihood keeps rising towards a simpler "
                    + "distribution. Its figures are close to that one's, and have no intervals. Choose another in "
                    + "claim_sizes.distribution."
            );

        if (settings.Limits.Count > 0)
            CheckTail(upTo: Math.Max(settings.Limits.Max(), settings.Basic));
        double[] amounts = [.. settings.Limits, .. settings.Deductibles];
        if (amounts.Length > 0)
            CheckPrices(sizes, furthest: Math.Max(amounts.Max(), settings.BasicLimit ?? 0));
    }

    /// <summary>The many small losses settle a fit, and it may then miss the few that a limit meets.</summary>
    private void CheckTail(double upTo)
    {
        double LogMiss(SurvivalStep step) => Math.Log(SizePoint.Fitted(chosen.Law, curve, step.Amount) / step.Survival);
        bool IsMissed(SurvivalStep step) =>
            Math.Abs(LogMiss(step))
            > Math.Max(Math.Log(ToleratedRatio), ToleratedErrors * Math.Sqrt(step.VarianceOfLog));

        var judged = curve.Steps.Where(step => step.Amount <= upTo && step.AtRisk > FewestAtRisk);
        SurvivalStep[] missed = [.. judged.Where(IsMissed)];
        if (missed.Length == 0)
            return;
        var worst = missed.MaxBy(step => Math.Abs(LogMiss(step)));
        double fitted = SizePoint.Fitted(chosen.Law, curve, worst.Amount);
        string misstates = fitted < worst.Survival ? "understates" : "overstates";
        calculation.Warn(
            "sizes_miss_tail",
            $"{Subject} has {100 * fitted:G2}% of them above {worst.Amount:N0}, where {100 * worst.Survival:G2}% are "
                + $"observed. So it {misstates} the cost of cover above that. A tail fitted to the large losses alone "
                + "prices it better."
        );
    }

    private void CheckPrices(PerilSizes sizes, double furthest)
    {
        string consequence = NearlyAllIsUnseen
            ? "So it gives no limit factors or deductible credits: try another distribution."
            : "Its factors and credits rest on that extrapolation. Ratios between higher amounts are more reliable.";
        if (SeenShare < FewSeen)
            calculation.Warn(
                "most_losses_unseen",
                $"{Subject} puts {100 * (1 - SeenShare):F0}% of them under the lowest deductible, where none is "
                    + $"observed. {consequence}"
            );
        if (sizes.BasicMean is null && !NearlyAllIsUnseen)
            calculation.Warn(
                "sizes_infinite_mean",
                $"{Subject} has no finite mean, so its factors and credits need claim_sizes.basic_limit."
            );

        double largest = sample.Sizes.Amounts[^1];
        if (sizes.BasicMean is not null && furthest > largest)
            calculation.Warn(
                "limit_beyond_losses",
                $"{Subject} is used up to {furthest:N0}, but the largest is {largest:N0}. Beyond that, a factor "
                    + "rests on the choice of distribution alone, which its interval does not allow for."
            );
    }
}
