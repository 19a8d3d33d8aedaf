using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class DemandWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Demand",
            [
                Doubt(
                    "price_effect_confounded",
                    "The effect of the price reverses, or changes by over a quarter, as controls are added. The offers "
                        + "cannot tell what a change of price does. Run a price test, or give `demand.elasticity`."
                ),
                Doubt(
                    "price_effect_wrong_sign",
                    "A higher price seems to keep or win customers. That is nearly always confounding, and no prices "
                        + "are optimised on it."
                ),
                Doubt(
                    "price_effect_not_significant",
                    "The interval of the price effect includes 0, so no prices are optimised on it."
                ),
                Doubt(
                    "prices_not_randomised",
                    "The price effect comes from prices that were not set at random. Its interval holds chance alone, "
                        + "and a risk that is not in the table may put the true effect far outside it, either way."
                ),
                Doubt(
                    "randomised_prices_follow_risk",
                    "The price changes that are marked as randomised depend on the controls, so only a part of each "
                        + "was random. The slope may be confounded by the rest."
                ),
                Doubt(
                    "beyond_observed_prices",
                    "Over 2% of the new or the best prices change by more, or by less, than 99% of the offers did. "
                        + "Their retention is an extrapolation."
                ),
                Doubt(
                    "optimum_at_end_of_range",
                    "Most of the best prices are the lowest or the highest allowed, so `optimise.range` decides them "
                        + "more than demand does."
                ),
                Note(
                    "levels_with_one_outcome",
                    "Every offer at some level was accepted, or every one refused. The level's odds are drawn towards "
                        + "the base level's, so that they stay finite."
                ),
                Note(
                    "demand_not_validated",
                    "The demand model cannot be fitted without one of its folds, so it has "
                        + "no held-out loss or calibration."
                ),
            ]
        );
}
