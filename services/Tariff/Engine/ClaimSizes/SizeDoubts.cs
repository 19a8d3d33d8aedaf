namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <summary>Warns where the distribution that prices a peril's limits and deductibles goes beyond its claims.</summary>
internal sealed class SizeDoubts(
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

    // Shares of the losses that are above the lowest deductible.
    private const double FewSeen = 0.5;
    private const double HardlyAnySeen = 1e-4;

    /// <summary>The fit puts so many losses under the deductibles that no figure from the ground up means anything.</summary>
    public bool NearlyAllIsUnseen => SeenShare < HardlyAnySeen;

    private double SeenShare => curve.Start > 0 ? Math.Exp(chosen.Law.LogSurvival(Math.Log(curve.Start))) : 1;

    private string Subject =>
        $"The {chosen.Distribution switch
        {
            SizeDistribution.Lognormal => "lognormal",
            SizeDistribution.Gamma => "gamma",
            var named => $"{named}",
        }} distribution of {(peril == "all" ? "the" : peril)} losses";

    public void Check(PerilSizes sizes, ClaimSizeSettings settings)
    {
        double distance = sizes.Fits.Single(fit => fit.Distribution == chosen.Distribution).Distance;
        if (distance > Math.Max(ToleratedDistance, CriticalDistance / Math.Sqrt(sample.ExactAmounts.Count)))
            calculation.Warn(
                "sizes_fit_poorly",
                $"{Subject} misses the Kaplan-Meier curve by up to {100 * distance:F0} points. Its factors and credits "
                    + "may be further off than their intervals show: compare them with the observed ones."
            );
        if (chosen.OnBoundary)
            calculation.Warn(
                "sizes_on_boundary",
                $"{Subject} has no best parameters: its likelihood keeps rising towards a simpler distribution. "
                    + "Its figures are those near that one, and have no intervals."
            );

        double[] amounts = [.. settings.Limits, .. settings.Deductibles];
        if (amounts.Length > 0)
            CheckPrices(sizes, furthest: Math.Max(amounts.Max(), settings.BasicLimit ?? 0));
    }

    private void CheckPrices(PerilSizes sizes, double furthest)
    {
        if (SeenShare < FewSeen)
            calculation.Warn(
                "most_losses_unseen",
                $"{Subject} puts {100 * (1 - SeenShare):F0}% of them under the lowest deductible, where none is seen. "
                    + (
                        NearlyAllIsUnseen
                            ? "So it gives no factors or credits: try another distribution."
                            : "Its factors and credits rest on that guess. Ratios between amounts above it are firmer."
                    )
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
                $"{Subject} is read up to {furthest:N0}, but the largest is {largest:N0}. Beyond that, a factor rests on "
                    + "the choice of distribution alone, which its interval does not allow for."
            );
    }
}
