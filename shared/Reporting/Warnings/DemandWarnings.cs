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
                    "The price effect changes sign, or changes by over a quarter, as control variables are added, "
                        + "so these offers cannot measure it. Run a price test, or give `demand.elasticity`."
                ),
                Doubt(
                    "price_effect_wrong_sign",
                    "A higher price seems to keep or win customers. That is nearly always confounding, "
                        + "and no prices are optimised on it."
                ),
                Doubt(
                    "price_effect_not_significant",
                    "The interval of the price effect includes 0, so no prices are optimised on it."
                ),
                Doubt(
                    "prices_not_randomised",
                    "The price effect comes from prices that were not set at random. Its interval reflects only random "
                        + "variation, and an omitted variable may put the true effect far outside it, "
                        + "in either direction."
                ),
                Doubt(
                    "randomised_prices_follow_risk",
                    "The price changes that are marked as randomised depend on the controls, "
                        + "so only a part of each was random. The slope may be confounded by the rest."
                ),
                Doubt(
                    "beyond_observed_prices",
                    "Over 2% of the new or optimised price changes lie outside the range of 99% of the offers. "
                        + "Their retention is an extrapolation."
                ),
                Doubt(
                    "optimum_at_end_of_range",
                    "Most of the optimised prices are the lowest or the highest allowed, "
                        + "so `optimise.range` decides them more than demand does."
                ),
                Note(
                    "levels_with_one_outcome",
                    "Every offer at some level was accepted, or every one refused. "
                        + "The level's odds are shrunk towards the base level's, so that they stay finite."
                ),
                Note(
                    "demand_not_validated",
                    "The demand model cannot be fitted without one of its folds, "
                        + "so it has no cross-validated log loss or calibration."
                ),
            ]
        );
}
