using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class ExposureWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Exposure, dates and periods",
            [
                Grave(
                    "exposure_not_named",
                    place: 40,
                    "Every row is taken as one year, but a column looks like exposure or like dates of cover. "
                        + "If it is, every frequency is wrong until it is named."
                ),
                Grave(
                    "period_without_claims",
                    place: 180,
                    "A period has exposure but no claims, although many were expected. "
                        + "If its claims are missing, every price is too low."
                ),
                Grave(
                    "claims_start_late",
                    place: 181,
                    "The first claim is long after the start of the experience period. If the claims data cover a "
                        + "shorter period, prices are too low: set `portfolio.observed_from`."
                ),
                Grave(
                    "claims_end_early",
                    place: 182,
                    "The last claim is long before the end of the experience period. If the claims data cover a "
                        + "shorter period, prices are too low: set `portfolio.valuation_date`."
                ),
                Doubt(
                    "zero_exposure",
                    "Rows without exposure are left out with their claims. "
                        + "If those claims are real, prices are too low."
                ),
                Doubt(
                    "long_exposures",
                    "Some rows have more than a year of exposure. They are kept. "
                        + "If the column is in months or days, set `exposure_unit`."
                ),
                Doubt(
                    "covers_overlap",
                    "Some rows overlap another cover of their policy. All are kept, so exposure may be counted twice, "
                        + "which understates the frequency."
                ),
                Doubt(
                    "claims_outside_cover",
                    "Some claims are dated outside their policy's cover. Each is kept, on the policy's nearest row."
                ),
                Doubt(
                    "claims_in_either_term",
                    "Without dates of cover, a date of loss does not tell which underwriting period a claim belongs "
                        + "to. It is put in the later, which overstates the latest period."
                ),
                Doubt(
                    "open_ends",
                    "Some rows have no end date, or one decades ahead. If those policies are still in force, "
                        + "give a `valuation_date`."
                ),
                Doubt(
                    "premium_of_open_cover",
                    "The premium of a row without an end date is taken as that earned by the valuation date. "
                        + "If it is a year's premium, the loss ratios are wrong."
                ),
                Doubt("unlikely_ages", "Some dates give an impossible age. They probably stand for an unknown date."),
                Doubt(
                    "ages_at_assumed_start",
                    "The period does not say in which month its years begin, so ages are taken in January. "
                        + "Dates of cover make them exact."
                ),
                Doubt(
                    "periods_taken_as_years",
                    "Each number in the period's column is taken as a year. "
                        + "Write months and quarters with their year, as 2023-01 or 2023Q1."
                ),
                Doubt("claims_after_valuation", "Claims later than the valuation date are left out, with their cost."),
                Doubt(
                    "exposure_not_cut",
                    "The policies have no dates, so all their exposure is taken as earned by the valuation date. "
                        + "If some of it is unearned, every frequency is too low."
                ),
                Doubt(
                    "term_starts_unknown",
                    "The rows are shorter than a term, and do not show when their terms began. Their on-level premiums "
                        + "may lack the latest rate changes."
                ),
                Doubt(
                    "amount_repeated_by_period",
                    "A wide table has one column of exposure or premium for all its periods, and every period takes "
                        + "it in full. If it is their total, it counts several times."
                ),
                Doubt(
                    "fiscal_periods_not_cut",
                    "The periods do not say in which month their years begin, so a date cuts none of them. Give "
                        + "`observed_from` or `valuation_date` as a period, or name the dates of cover."
                ),
                Doubt(
                    "years_taken_from_losses",
                    "The policies have no dates and their losses straddle New Year, so the length of the experience "
                        + "is judged from the losses. Yearly figures depend on it."
                ),
                Doubt(
                    "lone_underwriting_period",
                    "All the policies were written in one month or quarter, which does not tell how large a year of "
                        + "the book is. Yearly figures depend on it."
                ),
                Note(
                    "premium_in_instalments",
                    "Monthly or quarterly rows have equal premiums whatever their days, so a year's premium is taken "
                        + "as 12 or 4 of them, and is earned by days."
                ),
                Doubt(
                    "exposure_may_be_cut",
                    "Terms with the same dates all have only a part of their days as exposure. If the extract starts "
                        + "or stops there, yearly figures and the premium in force are too low until the study says so."
                ),
                Note(
                    "extract_taken_from_exposure",
                    "The exposure of the terms starts or stops on one day, whatever their dates, so the experience is "
                        + "taken to start or stop there too."
                ),
                Note(
                    "end_dates_exclusive",
                    "Policies renew on the end date of their previous row, so cover is taken to stop as that day "
                        + "begins."
                ),
                Doubt(
                    "end_dates_look_exclusive",
                    "Most rows end on the day of the month on which they start, and that day is counted as covered. "
                        + "If it is not, set `policies.end_date_exclusive`."
                ),
                Doubt(
                    "claims_not_cut",
                    "Cover stops at the valuation date, but the claims have no dates. "
                        + "If some are later, every price is too high."
                ),
                Note(
                    "negative_exposures_netted",
                    "Rows with a negative exposure are taken as cancellations, "
                        + "and netted against the rows of their policies."
                ),
            ]
        );
}
