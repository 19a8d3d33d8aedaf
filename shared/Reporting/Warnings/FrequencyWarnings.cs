using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class FrequencyWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Claim counts",
            [
                Doubt("no_claims", "There is no claim, or none with a cost, so no distribution can be fitted."),
                Note(
                    "boundary_fit",
                    "The likelihood peaks where the distribution becomes a simpler one, such as the Poisson. That "
                        + "one is given."
                ),
                Note(
                    "law_left_out",
                    "Delaporte's distribution cannot be computed for these counts, and is left out of the "
                        + "comparison."
                ),
                Note(
                    "moment_floor_negative",
                    "Three moments give Delaporte's distribution a negative floor, so the moment fit is the "
                        + "negative binomial."
                ),
                Note(
                    "open_class_moments",
                    "The moment fits count the open class at its lower end, so they run low. Maximum likelihood "
                        + "does not."
                ),
            ]
        );
}
