using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class QuoteWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Quotes",
            [
                Grave(
                    "exposure_not_given",
                    place: 240,
                    "The file's exposure is not known, so every policy is priced for one year."
                ),
                Doubt(
                    "premium_of_one_period",
                    "The file has no periods, so its premiums in force are taken to be for a month or a quarter, "
                        + "as the study's were."
                ),
                Doubt(
                    "extrapolated",
                    "A number is outside the range that the tariff was fitted on, so no experience supports its price."
                ),
                Doubt("fallback_level", "A level that was not in the data is priced as the factor's fallback."),
                Doubt(
                    "referred",
                    "The rate book prices this policy, but an underwriter must see it before it is sold."
                ),
                Note(
                    "no_pure_premium",
                    "The rate book gives the premium, but its model cannot price this policy, "
                        + "so the quote has no pure premium."
                ),
                Doubt("new_place", "A place that was not in the data is priced from its coordinates."),
                Doubt(
                    "levels_matched",
                    "Some cells are not spelt as in the tariff, and are taken as the only level that they can mean."
                ),
                Doubt(
                    "far_end_dates",
                    "Some covers end decades ahead, and are priced for all those years. "
                        + "If that stands for no end, use their annual premiums."
                ),
                Doubt(
                    "current_premium_not_given",
                    "No current premium is given, so every policy is priced as new business, without renewal caps."
                ),
                Doubt(
                    "current_premium_not_usable",
                    "Some current premiums are not above 0, have no exposure, or lack a cover that is wanted. "
                        + "Those policies are priced as new business."
                ),
                Doubt(
                    "current_premiums_differ",
                    "Two studies read the premiums in force differently, so some of the change "
                        + "between their tariffs comes from that."
                ),
                Doubt(
                    "premium_levels_not_applied",
                    "The current premiums are taken as on-level already, "
                        + "and the study's on-level factors are not applied."
                ),
            ]
        );
}
