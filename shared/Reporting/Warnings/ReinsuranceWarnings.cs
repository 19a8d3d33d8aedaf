using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class ReinsuranceWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Reinsurance",
            [
                Doubt(
                    "years_partly_covered",
                    "Some accident years have much less exposure, as the book builds up or runs off, but count as full "
                        + "years. The annual figures are too low. Set `exposure_scaling`, "
                        + "or use the underwriting basis."
                ),
                Doubt(
                    "exposure_looks_unearned",
                    "The latest year is observed in part, yet its exposure looks like a whole year's. "
                        + "Give each year's exposure as earned so far."
                ),
                Doubt(
                    "part_year",
                    "A full year's aggregate terms are applied to part of a treaty year, "
                        + "so the layer's burning cost is approximate."
                ),
                Doubt(
                    "inflation_not_applied",
                    "The projection's severity trend has already trended the claims, "
                        + "so `reinsurance.inflation` is not applied."
                ),
                Doubt(
                    "attachment_below_claims",
                    "A layer attaches below the smallest claim. If smaller claims were not recorded, "
                        + "its price is too low."
                ),
                Doubt(
                    "tail_ends_in_layer",
                    "The fitted tail ends inside a layer, which gets no cost above that point. "
                        + "Larger claims can happen, so its price may be too low."
                ),
                Doubt(
                    "layer_above_tail_limits",
                    "A layer reaches above the limits of all the tail's claims, though other policies have higher "
                        + "ones. The model gives it no cost there, so its price is too low."
                ),
                Doubt(
                    "infinite_price",
                    "A layer has no limit and the tail no finite mean, so the layer has no modelled price."
                ),
                Doubt(
                    "threshold_sensitive",
                    "Nearby thresholds price a layer outside its interval. "
                        + "The choice of threshold matters more than the interval shows."
                ),
                Doubt(
                    "layers_overlap",
                    "Some layers cover the same loss, and are priced as alternatives. "
                        + "No net claims, retained risk or margin for the tariff is given."
                ),
                Doubt(
                    "mixed_bases",
                    "Some layers are per claim and others per accident. Two may pay for the same part of a loss, "
                        + "and the retained risk is not modelled."
                ),
                Doubt(
                    "numerical_error",
                    "The finest grid allowed leaves some figures less accurate than usual. "
                        + "The message says by how much."
                ),
                Doubt(
                    "coarse_grid",
                    "The step that was given is large relative to the losses. Leave it out to have one chosen."
                ),
                Doubt(
                    "retention_unit",
                    "A retention looks like a number of deaths, but is read in the unit of the sums insured, "
                        + "so nearly everything is ceded."
                ),
                Note(
                    "sums_insured_rounded",
                    "The sums insured have no large common unit, so each is split between two multiples of a step, "
                        + "keeping its mean."
                ),
                Note(
                    "retained_simulated",
                    "With aggregate terms, the net losses are simulated, with the error stated. "
                        + "The layers' prices are not simulated."
                ),
                Note(
                    "retained_not_simulated",
                    "Too many losses a year reach layers with aggregate terms to simulate them, "
                        + "so no retained risk is given."
                ),
            ]
        );
}
