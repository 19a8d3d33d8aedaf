using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class FrequencyWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Claim counts",
            [
                Doubt(
                    "no_claims",
                    "There are no claims, or only nil and negative ones, so no distribution can be fitted."
                ),
                Note(
                    "boundary_fit",
                    "The best fit is a simpler special case of the distribution, such as the Poisson, "
                        + "and that is reported."
                ),
                Note(
                    "law_left_out",
                    "Delaporte's distribution cannot be computed for these counts, and is left out of the comparison."
                ),
                Note(
                    "moment_floor_negative",
                    "The first three moments give Delaporte's distribution a negative floor, "
                        + "so the moment fit is the negative binomial."
                ),
                Note(
                    "open_class_moments",
                    "The method of moments counts the open last class at its lower bound, "
                        + "which understates the frequency. Maximum likelihood is not affected."
                ),
            ]
        );
}
