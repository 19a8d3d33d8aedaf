using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class ClaimSizeWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Claim sizes and large losses",
            [
                Doubt(
                    "amounts_pile_at_limit",
                    "Several large claims have the same amount, as if they had reached a policy limit. The fitted tail "
                        + "is then too light, and high layers are priced too low. Name `claims.limit`."
                ),
                Doubt(
                    "amounts_above_limit",
                    "Some claims are above their limit, and count as censored at their own amount. "
                        + "If no limit applied to them, the fitted tail is too heavy."
                ),
                Note("limit_taken_as_none", "Some claims have a limit of 0 or less, which is taken as no limit."),
                Doubt(
                    "too_few_claims_for_tail",
                    "There are too few claims of varied size to fit a tail from a default threshold."
                ),
                Doubt(
                    "default_tail_threshold",
                    "No threshold is given, so the tail starts below the largest claims. That choice can double a high "
                        + "layer's price. Set `large_losses.tail.threshold` from the mean excess chart."
                ),
                Doubt("thin_tail_data", "The tail rests on few claims, so its shape is uncertain."),
                Doubt(
                    "tail_infinite_mean",
                    "The fitted tail has no finite mean, so only limited covers can be priced."
                ),
                Doubt(
                    "tail_infinite_variance",
                    "The claim size has no finite variance, so an unlimited cover has no standard deviation, "
                        + "and prices of high layers are very uncertain."
                ),
                Doubt(
                    "tail_irregular",
                    "The fitted tail ends close to the largest claim, where the fit has no standard errors."
                ),
                Note(
                    "tail_starts_at_deductible",
                    "Every deductible is above the threshold that was given, so the tail starts at the lowest of them."
                ),
                Doubt(
                    "too_few_claims_for_sizes",
                    "A peril has too few claims of varied size below their limits, so no distribution is fitted to it."
                ),
                Doubt(
                    "sizes_fit_poorly",
                    "The distribution that prices limits and deductibles lies far from the Kaplan-Meier curve. "
                        + "Its factors and credits may be further off than their intervals show."
                ),
                Doubt(
                    "sizes_miss_tail",
                    "The distribution that prices limits predicts significantly more or fewer large losses than were "
                        + "observed, so the factors for high limits are too high or too low."
                ),
                Doubt(
                    "sizes_on_boundary",
                    "The likelihood of the chosen distribution has no maximum, and tends to a simpler distribution. "
                        + "Its figures have no intervals."
                ),
                Doubt(
                    "sizes_infinite_mean",
                    "The fitted distribution has no finite mean, so factors and credits need `claim_sizes.basic_limit`."
                ),
                Doubt(
                    "most_losses_unseen",
                    "The fitted distribution puts most losses under the lowest deductible, where none is observed. "
                        + "Ground-up factors and credits depend on that extrapolation."
                ),
                Doubt(
                    "limit_beyond_losses",
                    "A limit lies above the largest loss, so its factor rests on the choice of distribution alone."
                ),
                Note(
                    "totals_left_out_of_sizes",
                    "Rows with several claims and one total do not show single losses, "
                        + "and are left out of the distributions of claim sizes."
                ),
                Doubt(
                    "average_claims",
                    "Some rows have several claims and one total. Each claim is taken at the row's average, "
                        + "which thins the tail and understates high layers."
                ),
                Doubt(
                    "cap_on_averages",
                    "Some rows have several claims and one total, so the cap applies to their "
                        + "average claim and removes too little."
                ),
                Doubt(
                    "inliers_unresolved",
                    "In some classes the method flags too many rows, because neighbouring classes have nearly the same "
                        + "pure premium. Those classes are not capped. Set `merge_unresolved` to merge them."
                ),
                Note(
                    "class_without_reference",
                    "Some classes have no row in the period that ranks them, and are not searched."
                ),
            ]
        );
}
