using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class ModelWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Fitting a tariff",
            [
                Grave(
                    "not_converged",
                    place: 10,
                    "A fit or a search stopped before it converged, so its figures are approximate. "
                        + "A model that did not converge cannot become a tariff."
                ),
                Grave(
                    "not_balanced",
                    place: 260,
                    "`loadings.balance` is false, so the off-balance is not corrected and the pure premiums do not add "
                        + "up to the portfolio's losses."
                ),
                Grave(
                    "extreme_prices",
                    place: 270,
                    "Some rows are priced at many times the mean, or at a small fraction of it. "
                        + "A thin level or a slope at an extreme value is the usual cause."
                ),
                Doubt(
                    "level_without_claims",
                    "A level has no claims, so its own relativity would be 0. The message says how it is rated instead."
                ),
                Grave(
                    "level_may_lack_cover",
                    place: 185,
                    "A level has no claims although ten or more were expected, so its price is close to zero. "
                        + "Its policies may not hold the cover: say who does with `policies.covers`."
                ),
                Doubt(
                    "off_balance",
                    "A model's predictions do not add up to the observed claims. "
                        + "A tariff is rebalanced unless its loadings say otherwise."
                ),
                Doubt(
                    "amounts_incomplete",
                    "Some perils have no amounts, so frequency alone is fitted and no tariff can be built."
                ),
                Doubt(
                    "frequency_of_paid_claims",
                    "The tariff's frequency leaves out nil and negative claims, as its severity does. "
                        + "It is lower than the reported frequency, and the pure premium is not affected."
                ),
                Doubt(
                    "coefficient_as_index",
                    "The bonus-malus column looks like an index, so 100 is taken to mean 1. "
                        + "Set `coefficient.base` to say so."
                ),
                Doubt(
                    "number_far_from_zero",
                    "A numeric factor lies far from 0, where the base rate is stated. "
                        + "Prices are right, but the base rate means nothing by itself."
                ),
                Grave(
                    "code_for_unknown",
                    place: 275,
                    "A number such as -999 stands far from a factor's other values, and is rated as a real one. "
                        + "If it means unknown, list it in the factor's `missing_codes`."
                ),
                Doubt(
                    "level_in_several_parents",
                    "A level of a factor with a `parent` is found under more than one, "
                        + "and has the same relativity under each."
                ),
                Doubt(
                    "rows_off_the_map",
                    "Some rows' coordinates lie far from all the others, as (0, 0) or swapped ones do. "
                        + "They are not used. If they are right, give `location.areas`."
                ),
                Doubt(
                    "place_without_coordinates",
                    "Some places have no coordinates, and are smoothed towards the overall mean "
                        + "instead of their neighbours."
                ),
                Doubt(
                    "fixed_not_applied",
                    "The survey model is additive, so it has no relativities to fix. All its effects are estimated."
                ),
                Doubt(
                    "frequency_floored",
                    "The additive survey model gives some rows a negative or tiny frequency, "
                        + "which is raised to a floor."
                ),
                Doubt(
                    "mostly_minimum_premium",
                    "Most of the exposure pays the minimum premium, whatever its risk. "
                        + "The minimum is for a year, before tax."
                ),
                Note(
                    "aliased",
                    "Some levels of a term are aliased with earlier terms, which absorb their effect. "
                        + "Their relativities are 1."
                ),
                Note(
                    "base_without_claims",
                    "The base level that was named has no claims, so the level with the most exposure is the base."
                ),
                Note(
                    "saturated",
                    "A model has as many coefficients as observations, so it has no dispersion, "
                        + "standard errors or tests."
                ),
                Note(
                    "likelihood_unavailable",
                    "A log-likelihood is too extreme to compute, so the model's AIC means nothing. "
                        + "Its coefficients are not affected."
                ),
                Note(
                    "hold_out_failed",
                    "A model cannot be fitted without its latest period, so it is not tested on that period."
                ),
                Note(
                    "subpopulation_too_small",
                    "A sub-population has too few observations for the survey model to be refitted on it."
                ),
                Note(
                    "variance_constant",
                    "The survey model's variance does not rise with the mean, "
                        + "so the residual variance serves for every cell."
                ),
            ]
        );
}
