using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Warns where the premiums in force, or the rows reviewed, may make an indication misleading.</summary>
internal sealed class ReviewWarnings(
    LoadedTariff tariff,
    ProjectedBook book,
    PortfolioPrices prices,
    Renewals renewals,
    Calculation calculation
)
{
    /// <summary>
    /// An indicated premium beyond this multiple of the current one, either way, suggests that they are not alike.
    /// </summary>
    private const double ImplausibleRatio = 2;

    private const double SmallLatestPeriod = 0.25;

    // A premium for the row's own exposure is about as large per year on short rows as on long ones.
    private const double ShortRowYears = 0.5;
    private const double SuspectPerYearRatio = 2;
    private const int FewestRowsToCompare = 20;

    public void Raise(RateReview review)
    {
        if (renewals.Unreviewed > 0)
            calculation.Warn(
                "rows_not_reviewed",
                $"{renewals.Unreviewed:N0} rows have no premium above 0, or no cover, so they have no rate change and "
                    + "are left out of the review.",
                renewals.Unreviewed
            );

        double ratio = review.NewPremium / review.CurrentPremium;
        if (ratio is > ImplausibleRatio or < 1 / ImplausibleRatio)
            calculation.Warn(
                "premiums_far_apart",
                $"The new premiums are {ratio:G3} times the current ones. Check that the premium column is before "
                    + "tax, in the claims' unit and for the same cover, and that the tariff has all its loadings."
            );
        if (!HasExpenses())
            calculation.Warn(
                "review_without_expenses",
                "The tariff has no expenses or commission, which the premiums in force probably include, so the "
                    + "indicated rate change is too low. Set tariff.loadings."
            );

        WarnIfPremiumsLookAnnual();
        if (review.InForceOn.Length > 0)
            WarnIfFewAreInForce(review);
        else
            WarnIfLatestPeriodIsSmall(review);
    }

    private bool HasExpenses() =>
        tariff.Commercial is { FixedExpense: > 0 } or { ShareLeft: < 1 }
        || tariff.Loadings.SelectMany(peril => peril.Steps).Any(step => step.Kind == StepKind.Expenses);

    /// <summary>
    /// Compares the current premium with the new one, which does follow the exposure, on short rows and on long ones.
    /// </summary>
    private void WarnIfPremiumsLookAnnual()
    {
        int[] shortRows = Array.FindAll(renewals.Rows, row => prices.Exposure[row] < ShortRowYears);
        int[] longRows = Array.FindAll(renewals.Rows, row => prices.Exposure[row] >= ShortRowYears);
        if (Math.Min(shortRows.Length, longRows.Length) < FewestRowsToCompare)
            return;

        double[] current = book.Current!;
        double CurrentOverNew(int[] rows) => rows.Sum(row => current[row]) / rows.Sum(prices.Premium);

        double shortOverLong = CurrentOverNew(shortRows) / CurrentOverNew(longRows);
        if (shortOverLong > SuspectPerYearRatio)
            calculation.Warn(
                "premium_looks_yearly",
                $"Rows with under half a year of exposure have {shortOverLong:F1} times as much premium for their risk "
                    + "as the others, so the column may hold annual premiums. It must hold the earned premium of each "
                    + "row, or the loss ratios are too low."
            );
    }

    private void WarnIfFewAreInForce(RateReview review)
    {
        double largestExposure = review.Periods.Select(period => period.Exposure).DefaultIfEmpty().Max();
        if (book.UnderReview.Years.Sum() < SmallLatestPeriod * largestExposure)
            calculation.Warn(
                "small_latest_period",
                $"The review is of the policies in force on {review.InForceOn}, which are under a quarter of the "
                    + "book at its largest, so they may not be representative. Set portfolio.valuation_date to a day "
                    + "up to which all renewals are in the table."
            );
    }

    private void WarnIfLatestPeriodIsSmall(RateReview review)
    {
        if (review.Periods is [.., var before, var latest] && latest.Exposure < SmallLatestPeriod * before.Exposure)
            calculation.Warn(
                "small_latest_period",
                $"The review is of {review.Period}, which has under a quarter of the exposure of the period before, "
                    + "so its rows may not be representative. Leave that period out if it is incomplete."
            );
    }
}
