using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class BonusMalusWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Bonus-malus systems",
            [
                Doubt(
                    "claims_not_corrected",
                    "The reported claims are taken as all accidents, though drivers already keep some to "
                        + "themselves. `hunger.correction` estimates the true ones."
                ),
                Note(
                    "hunger_without_nil_claims",
                    "With hunger for bonus, claims without a cost are left out of the drivers' frequency and "
                        + "shape, which then differ from those of experience rating."
                ),
                Doubt(
                    "correction_for_mean_driver",
                    "Nothing shows how much drivers differ, so the correction takes all to have the mean "
                        + "frequency. That usually understates what they hide. Give `bonus_malus.shape`."
                ),
                Doubt(
                    "shape_after_coefficient",
                    "The tariff has today's coefficient as an offset, so the heterogeneity that is left omits "
                        + "what the coefficient already prices. A scale built on it is too flat to replace today's."
                ),
                Doubt(
                    "retention_in_tail",
                    "Some retentions lie above the last finite band of claim sizes, in a Pareto tail fitted to "
                        + "the open band's mean."
                ),
                Doubt(
                    "design_on_edge",
                    "Some retentions lie at a spike of identical amounts, so the levels are the best found and "
                        + "may not be the best possible. A fitted distribution gives a steadier design."
                ),
                Note(
                    "state_assumed",
                    "A class has several states, by the clean years behind it, and one of them is assumed."
                ),
                Doubt(
                    "claims_below_retention",
                    "More small claims are reported than the retentions would leave. With a known shape, the "
                        + "drivers hide less than it would pay them to, and the correction overstates what is "
                        + "hidden. Without one, the cause may be that drivers differ, and it then understates it."
                ),
                Doubt(
                    "few_small_claims",
                    "Fewer small claims are reported than the retentions would leave, so the correction's model "
                        + "does not fit these drivers. The true frequency may be far from its estimate, on either side."
                ),
            ]
        );
}
