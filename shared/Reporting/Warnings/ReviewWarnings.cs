using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class ReviewWarnings
{
    public static WarningArea Area { get; } =
        new(
            "The rate review and monitoring",
            [
                Grave(
                    "premiums_far_apart",
                    place: 60,
                    "The new premiums are several times the current ones, or a fraction of them. "
                        + "The two probably differ in their unit, tax, cover or loadings."
                ),
                Grave(
                    "review_without_expenses",
                    place: 70,
                    "The tariff has no expenses or commission, which the premiums in force probably include. "
                        + "The indicated change is too low."
                ),
                Grave(
                    "premium_looks_yearly",
                    place: 80,
                    "The premium column seems to hold annual premiums, and not the premium earned on each row's "
                        + "exposure. The loss ratios are then too low."
                ),
                Doubt(
                    "renewals_move_the_wrong_way",
                    "Rebalancing after the caps gives an increase to some renewals that are due a decrease, "
                        + "or the reverse. `restore: none` avoids that, but may miss the target premium."
                ),
                Grave(
                    "limits_miss_total",
                    place: 210,
                    "The renewal caps prevent reaching the target premium. "
                        + "Widen them, or accept the change that the message gives."
                ),
                Grave(
                    "current_premium_predicts_better",
                    place: 220,
                    "On holdout policies, the current premium predicts losses better than the new tariff. "
                        + "The tariff may lack a factor, or be overfitted."
                ),
                Doubt("rows_not_reviewed", "Rows without a premium above 0 are left out of the review."),
                Doubt(
                    "small_latest_period",
                    "The period under review has little exposure, so its rows may not represent the portfolio."
                ),
                Doubt(
                    "renewal_gap",
                    "To reach the target premium under the caps, renewals pay clearly more or less "
                        + "than new business with the same risk."
                ),
                Doubt(
                    "proxy_for_protected_column",
                    "The rating factors are a strong proxy for a protected column, "
                        + "so prices may differ by it although it is not a rating factor."
                ),
                Doubt(
                    "claims_differ_from_expected",
                    "The number of claims differs significantly from what the monitored tariff expects."
                ),
                Doubt(
                    "cost_differs_from_expected",
                    "The losses differ significantly from what the monitored tariff expects."
                ),
                Doubt(
                    "mix_shifted",
                    "The portfolio's mix has moved far from the one that the monitored tariff was fitted on."
                ),
                Doubt(
                    "unpriced_rows",
                    "The monitored tariff cannot price some rows, which are left out of actual against expected."
                ),
                Doubt(
                    "perils_differ",
                    "The monitored tariff's perils are not the portfolio's, so only their totals are compared."
                ),
                Doubt(
                    "nil_claims_unknown",
                    "The monitored tariff expects non-nil claims, but the portfolio has no amounts, "
                        + "so its nil claims are counted too. Actual / expected is then too high."
                ),
                Note(
                    "no_earlier_mix",
                    "The mix that the monitored tariff was fitted on was not recorded, so no shift is shown."
                ),
                Note("no_double_lift", "The review has no double lift chart. The message gives the reason."),
            ]
        );
}
