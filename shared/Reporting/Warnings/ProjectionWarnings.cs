using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class ProjectionWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Development and trends",
            [
                Grave(
                    "triangle_differs_from_portfolio",
                    place: 90,
                    "The triangle's latest diagonal is far from the portfolio's incurred losses. "
                        + "Paid development factors applied to incurred losses would count the case reserves twice."
                ),
                Grave(
                    "triangle_looks_cumulative",
                    place: 100,
                    "The triangle's amounts look cumulative, yet they are added up, which overstates development. "
                        + "Set `cumulative: true`."
                ),
                Grave(
                    "triangle_looks_incremental",
                    place: 110,
                    "The triangle's amounts look incremental, yet they are taken as cumulative, "
                        + "which understates development."
                ),
                Grave(
                    "development_of_cut_period",
                    place: 120,
                    "A period is only partly earned at the valuation date. A development factor for a full period "
                        + "includes its unearned part, and overstates the losses."
                ),
                Grave(
                    "latest_period_undeveloped",
                    place: 130,
                    "The latest period has fewer or smaller claims than the earlier ones. "
                        + "If they are not yet developed, prices are too low."
                ),
                Grave(
                    "trend_differs_from_observed",
                    place: 230,
                    "An assumed trend is outside the interval of the observed one. "
                        + "A change in the mix, or wrong development, can also cause that."
                ),
                Doubt(
                    "period_not_in_triangle",
                    "The triangle has no origin for some of the portfolio's periods, so their claims are not developed."
                ),
                Doubt(
                    "large_development",
                    "A period has a large development factor, so its ultimate losses are mostly an estimate. "
                        + "The part that is IBNR claims belongs in `count_factor`."
                ),
                Grave(
                    "development_below_one",
                    place: 125,
                    "A development factor is well below 1. If it is the share developed, its inverse is meant, "
                        + "and that period's losses are far too low."
                ),
                Doubt(
                    "projected_backwards",
                    "The year being priced is before the latest period, which is trended back to it."
                ),
                Doubt(
                    "triangle_gaps",
                    "Some past cells of the triangle have no amount. Nothing is taken to have been added there or, "
                        + "in a cumulative triangle, their link ratios are left out."
                ),
                Doubt(
                    "triangle_starts_late",
                    "The triangle's earliest diagonals are empty, so the extract is taken to start late and their "
                        + "payments are estimated. Set `first_valuation` to confirm or to deny it."
                ),
                Doubt(
                    "amounts_before_first_valuation",
                    "The triangle has amounts from before its `first_valuation`. They are left out, and estimated."
                ),
                Doubt(
                    "short_diagonal_interpolated",
                    "The triangle's last diagonal falls between its other ages, "
                        + "so the share emerged there is interpolated. That is rough for the youngest origins."
                ),
                Doubt(
                    "origin_without_premium",
                    "Some origins have no premium, so they keep the chain ladder's ultimate under another method."
                ),
                Doubt(
                    "peril_not_in_triangle",
                    "Some of the portfolio's perils have no triangle, so their claims are not developed."
                ),
                Grave(
                    "ledger_ends_early",
                    place: 121,
                    "The ledger's last transaction is well before the valuation date. "
                        + "An incomplete last diagonal that is taken as complete makes the ultimate losses too low."
                ),
                Grave(
                    "reserve_misread",
                    place: 122,
                    "A ledger's `reserve` looks like movements, or its `reserve_change` like outstanding balances, "
                        + "so the incurred losses are wrong."
                ),
                Doubt(
                    "first_year_runs_up",
                    "The exposure of a ledger's first year falls late in it, and its losses have no dates, so its link "
                        + "ratios make the ultimate losses too high. Name `claims.date`, or leave out those links."
                ),
                Note(
                    "factors_by_month_of_loss",
                    "A ledger's losses fall later in some years than in others, so each year is developed by the "
                        + "earlier years' losses, weighted to its own months of loss."
                ),
                Doubt(
                    "development_unfinished",
                    "The ledger's oldest claims are still developing, and no tail is applied, "
                        + "so the ultimate losses are too low. Give a `tail_factor`, or a longer ledger."
                ),
                Doubt(
                    "age_without_factor",
                    "A ledger's triangle has no losses at some age from which to estimate a factor, "
                        + "so the chain ladder's ultimates are too low. Select a factor, or use Cape Cod."
                ),
                Note(
                    "triangle_future_zeros",
                    "Zeros beyond the triangle's latest diagonal are taken as not yet known."
                ),
                Note(
                    "no_reserve_error",
                    "The reserve has no standard error. Mack's method needs at least four ages, "
                        + "complete diagonals and no negative cumulative amount."
                ),
            ]
        );
}
