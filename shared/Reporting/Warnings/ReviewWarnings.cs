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
                    "The new premiums are several times the current ones, or a fraction of them. The two probably "
                        + "differ in their unit, tax, cover or loadings."
                ),
                Grave(
                    "review_without_expenses",
                    place: 70,
                    "The tariff has no expenses or commission, which the premiums in force probably include. The "
                        + "change indicated is too low."
                ),
                Grave(
                    "premium_looks_yearly",
                    place: 80,
                    "The premium column seems to hold yearly premiums, and not those of each row's own exposure. "
                        + "The loss ratios are then too low."
                ),
                Doubt(
                    "renewals_move_the_wrong_way",
                    "The scale that restores the total gives a rise to some renewals that are due a cut, or the reverse. "
                        + "With `restore: none`, nobody moves the wrong way."
                ),
                Grave("limits_miss_total", place: 210, "The caps on renewals prevent reaching the target premium."),
                Grave(
                    "current_premium_predicts_better",
                    place: 220,
                    "On held-out policies the current premium follows the claims better than the new tariff. The "
                        + "tariff may lack a factor, or have fitted noise."
                ),
                Doubt("rows_not_reviewed", "Rows without a premium above 0 are left out of the review."),
                Doubt(
                    "small_latest_period",
                    "The period under review has little exposure, so its rows may not stand for the portfolio."
                ),
                Doubt(
                    "renewal_gap",
                    "To reach the target premium under the caps, renewals pay clearly more or less than new "
                        + "business with the same risk."
                ),
                Doubt(
                    "proxy_for_protected_column",
                    "The tariff's factors largely reveal a protected column, so prices may differ by it although "
                        + "it is not rated on."
                ),
                Doubt(
                    "claims_differ_from_expected",
                    "The number of claims differs from what the monitored tariff expects by more than chance "
                        + "explains."
                ),
                Doubt(
                    "cost_differs_from_expected",
                    "The cost of claims differs from what the monitored tariff expects by more than chance "
                        + "explains."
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
                    "The monitored tariff expects claims with a cost, but the portfolio has no amounts, so its "
                        + "nil claims count too."
                ),
                Note(
                    "no_earlier_mix",
                    "The mix that the monitored tariff was fitted on was not recorded, so no shift is shown."
                ),
                Note("no_double_lift", "The review has no double lift chart. The message gives the reason."),
            ]
        );
}
