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
                    "Reported claims are taken as all accidents, although drivers already pay some themselves, so the "
                        + "accident frequency is too low. Set `hunger.correction` to estimate the unreported ones."
                ),
                Note(
                    "hunger_without_nil_claims",
                    "With hunger for bonus, nil and negative claims are left out of the drivers' frequency and shape, "
                        + "which then differ from those of experience rating."
                ),
                Doubt(
                    "correction_for_mean_driver",
                    "Nothing shows how much drivers differ, so the correction takes all to have the mean frequency. "
                        + "That usually understates the unreported accidents. Give `bonus_malus.shape`."
                ),
                Doubt(
                    "shape_after_coefficient",
                    "The tariff uses the current bonus-malus coefficient as an offset, so the residual heterogeneity "
                        + "excludes what that coefficient already prices. A scale built on it is too "
                        + "flat to replace the current one."
                ),
                Doubt(
                    "retention_in_tail",
                    "Some retentions lie above the last finite band of claim sizes, "
                        + "in a Pareto tail fitted to the open band's mean."
                ),
                Doubt(
                    "design_on_edge",
                    "Some retentions lie at a spike of identical amounts, so the levels are the best found and may not "
                        + "be the best possible. A fitted distribution gives a steadier design."
                ),
                Note(
                    "state_assumed",
                    "A class has several states, which differ in their claim-free years, and one of them is assumed."
                ),
                Doubt(
                    "correction_for_mean_class",
                    "The tariff's classes differ much, and the correction for hunger is for the mean one. The true "
                        + "frequency or the true shape is then understated."
                ),
                Doubt(
                    "claims_below_retention",
                    "More small claims are reported than optimal retentions would allow. If the gamma shape is known, "
                        + "drivers report more than is in their interest, and the correction overstates the unreported "
                        + "accidents. If it is not, differences between drivers may be the cause, "
                        + "and the correction then understates them."
                ),
                Doubt(
                    "few_small_claims",
                    "Fewer small claims are reported than optimal retentions would allow, so the correction's model "
                        + "does not fit these drivers. The true frequency may be far from its estimate, on either side."
                ),
            ]
        );
}
