namespace Ratewright.BonusMalus.Engine;

/// <summary>Warns where the reported claims are not those that the estimated drivers would report.</summary>
internal static class CorrectionWarnings
{
    // The check is on the smallest claims, where hunger shows: those below this quantile of the expected reports.
    private const double SmallShare = 0.02;

    // A warning needs this many times more or fewer of them than expected, and this many standard errors.
    private const double ToleratedRatio = 1.5;
    private const double ToleratedErrors = 3;

    public static void WarnOfUnknownMix(Calculation calculation) =>
        calculation.Warn(
            "correction_for_mean_driver",
            "The correction takes every driver to have the mean frequency, since nothing shows how much they differ. "
                + "If they do differ, it usually understates the unreported claims. Give bonus_malus.shape."
        );

    /// <param name="shape">Of the drivers' risk factor; null if all were taken to have the mean frequency.</param>
    public static void CheckSmallClaims(
        ReportedSizes sizes,
        Severity law,
        Reporting reporting,
        double? shape,
        Calculation calculation
    )
    {
        double small = SmallAmount(law, reporting);
        double observed = sizes.ShareBelow(small);
        double standardError = Math.Sqrt(SmallShare * (1 - SmallShare) / sizes.Count);
        if (Math.Abs(observed - SmallShare) < ToleratedErrors * standardError)
            return;

        string finding =
            $"{100 * observed:F1}% of the reported claims are below {small:N0}, "
            + $"where the retentions would leave {100 * SmallShare:F0}%";
        string meaning = shape is not null
            ? "These drivers hide less than it would pay them to, so the correction overstates the unreported claims."
            : "If that is because drivers differ, the correction understates the unreported claims. If they do not act "
                + "on their retentions, it overstates them.";
        if (observed > SmallShare * ToleratedRatio)
            calculation.Warn("claims_below_retention", $"{finding}. {meaning}");
        if (observed < SmallShare / ToleratedRatio)
            calculation.Warn(
                "few_small_claims",
                $"{finding}. These drivers do not keep to those retentions, or have a deductible, or their accidents "
                    + "follow another distribution. The true frequency may be far from the estimate, on either side."
            );
    }

    /// <summary>
    /// The amount below which <see cref="SmallShare"/> of the reported claims are expected, by halving.
    /// </summary>
    private static double SmallAmount(Severity law, Reporting reporting)
    {
        const int Halvings = 50;
        double wantedAbove = (1 - SmallShare) * reporting.ShareReported(law);
        double low = 0;
        double high = law.InverseSurvival(wantedAbove);
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            if (reporting.ShareReported(law, above: middle) > wantedAbove)
                low = middle;
            else
                high = middle;
        }

        return low;
    }
}
