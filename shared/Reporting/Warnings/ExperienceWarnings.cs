using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class ExperienceWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Experience rating and credibility",
            [
                Doubt(
                    "heterogeneity_unknown",
                    "The counts only say whether a policy claimed, so they understate how much drivers differ. "
                        + "Relativities by claims history are too near 1."
                ),
                Doubt(
                    "balance_diverges",
                    "A rule's mean relativity has no finite value over these drivers, so no balance is given."
                ),
                Doubt(
                    "parent_of_one_group",
                    "A parent with one group cannot show how groups differ, which lowers every group's credibility. "
                        + "Merge it with another parent."
                ),
                Doubt(
                    "group_in_several_parents",
                    "A group's name occurs under several parents, and is rated as a separate group under each."
                ),
                Note(
                    "no_heterogeneity",
                    "The drivers' claim counts show no heterogeneity beyond random variation, "
                        + "so a claim history gets no credibility."
                ),
                Note(
                    "between_variance_floored",
                    "The groups differ no more than random variation explains, "
                        + "so each gets the collective mean or its parent's premium."
                ),
                Note(
                    "parent_variance_floored",
                    "The parents differ no more than random variation explains, so each gets the collective mean."
                ),
                Note("thin_back_test", "The back-test rests on too few claims to rank the rules firmly."),
            ]
        );
}
