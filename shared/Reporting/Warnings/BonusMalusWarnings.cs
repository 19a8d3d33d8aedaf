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
                Doubt(
                    "hunger_counts_nil_claims",
                    "Claims without a cost count in the frequency as accidents of the usual size, which "
                        + "overstates hunger for bonus."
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
                Note(
                    "claims_below_retention",
                    "Many reported claims are well below the lowest retention, so the drivers do not all act on "
                        + "it. The correction overstates what they hide."
                ),
            ]
        );
}
