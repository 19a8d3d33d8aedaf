using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class PortfolioWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Policies and claims",
            [
                Grave(
                    "factor_reproduces_claims",
                    place: 20,
                    "A column predicts the claims almost perfectly. It is probably derived from them, "
                        + "and so unknown when a policy is priced. Remove it from the rating factors."
                ),
                Grave(
                    "total_looks_like_average",
                    place: 30,
                    "The column taken as each row's total cost looks like an average per claim. "
                        + "If it is one, every price is too low: name it as `claim_average`."
                ),
                Grave(
                    "average_looks_like_total",
                    place: 31,
                    "The column taken as an average per claim looks like each row's total cost. "
                        + "If it is one, every price is too high: name it as `claim_amount`."
                ),
                Grave(
                    "draft_unsettled",
                    place: 5,
                    "The study file still holds a guess from `study init` that could change the losses by a large "
                        + "factor. Check the line, and then delete its `UNSURE` comment."
                ),
                Grave(
                    "frequency_unlikely",
                    place: 50,
                    "The claim frequency is far from that of any motor portfolio. "
                        + "The exposure's unit or the column of counts is probably wrong."
                ),
                Grave(
                    "ids_rounded",
                    place: 170,
                    "Ids seem to have lost digits in a spreadsheet, so that different ids have become equal. "
                        + "Export the column again, as text."
                ),
                Grave(
                    "count_mismatch",
                    place: 190,
                    "The policies' claim counts disagree with the claims table. "
                        + "A tariff prices only the table's claims, so it is too low wherever the table lacks some."
                ),
                Grave(
                    "claims_without_policy",
                    place: 200,
                    "Some claims match no policy, and are left out with their cost. "
                        + "If their policies are in the portfolio under other ids, prices are too low."
                ),
                Doubt("missing_numbers", "Rows that lack a number which the study needs are left out."),
                Doubt(
                    "blank_amounts",
                    "Some of the columns that add up to a claim's amount are blank, and are taken as 0."
                ),
                Doubt(
                    "negative_amounts",
                    "Negative amounts that belong to no claim are left out of the losses, "
                        + "so prices are gross of those recoveries. Set `claims.recoveries: net` to deduct them."
                ),
                Note(
                    "recoveries_netted",
                    "Negative amounts that belong to no claim lower their peril's prices in proportion, "
                        + "as `claims.recoveries: net` asks."
                ),
                Doubt(
                    "cost_without_claim",
                    "Some rows have a cost and a claim count of 0, so the counts or the costs are wrong there."
                ),
                Doubt(
                    "heaped_amounts",
                    "There are spikes of identical amounts, such as fixed settlements. "
                        + "Continuous severity distributions fit them poorly."
                ),
                Doubt(
                    "counts_are_indicator",
                    "No row has more than one claim, so the counts may only say whether a policy claimed. "
                        + "Frequencies are then too low, and claim sizes too high."
                ),
                Doubt(
                    "counts_from_amounts",
                    "No column of claim counts is named, so each row with a cost counts as one claim."
                ),
                Doubt(
                    "duplicate_ids",
                    "Some rows repeat an earlier row's policy id. All are kept, "
                        + "so their exposure counts twice if they are copies."
                ),
                Doubt(
                    "accident_unlikely",
                    "Very many claims share one accident id, and are added up as one accident. "
                        + "If that id means no accident, empty those cells."
                ),
                Doubt(
                    "claims_fit_several_rows",
                    "Some claims fit several rows of their policy, and each goes to one of them. "
                        + "That biases any factor that differs between those rows."
                ),
                Doubt(
                    "claim_dates_differ",
                    "The rows of one claim differ in their date, and the earliest is taken. "
                        + "Claim numbers that start again each year need the year in `claims.id`."
                ),
                Note(
                    "claims_of_several_perils",
                    "A claim has rows of several perils. It counts as one claim for a layer and in a driver's record, "
                        + "and each peril's model takes its own part."
                ),
                Doubt(
                    "claims_without_cover",
                    "Some policies have claims under a cover that they do not hold. Those claims are left out of the "
                        + "fit, and their cost is charged to the policies that hold it."
                ),
                Doubt(
                    "premium_of_some_covers",
                    "Only some covers have a premium, and the policies have none of their own, "
                        + "so there is no rate review."
                ),
                Doubt(
                    "ids_without_zeros",
                    "Some policy ids match only without their leading zeros, and are joined on that basis."
                ),
                Doubt(
                    "where_level_absent",
                    "A filter names a level that its column does not have. It may be misspelt."
                ),
                Doubt(
                    "summed_cells_assumed",
                    "The rows have so much exposure that they are taken as aggregated rating cells. "
                        + "Confirm it in `policies.rows`, or give the `exposure_unit`."
                ),
                Doubt(
                    "summed_cells",
                    "The rows are aggregated rating cells, so their heterogeneity measures how cells differ, "
                        + "and not how drivers do."
                ),
                Note(
                    "claims_without_cost",
                    "Some claims are nil claims. They are left out of the tariff's frequency and severity."
                ),
            ]
        );
}
