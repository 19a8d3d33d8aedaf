using System.Globalization;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The last day for which claims are known.</summary>
internal static class Valuation
{
    private const string Field = "valuation_date";

    /// <returns>Its day number; null if the study gives none.</returns>
    public static int? DayOf(PortfolioSpec spec)
    {
        if (spec.ValuationDate.Length == 0)
            return null;
        bool isDate = DateOnly.TryParseExact(
            spec.ValuationDate.Trim(),
            "yyyy-MM-dd",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var date
        );
        Require.That(
            isDate && PeriodScheme.IsCalendarYear(date.Year),
            Field,
            $"must be a date such as 2024-12-31, not '{spec.ValuationDate}'"
        );
        return date.DayNumber;
    }

    /// <summary>Leaves out the rows whose period starts after the day.</summary>
    public static void LeaveOutLater(CheckedTable table, PeriodColumn periods, int day)
    {
        var later = Array.ConvertAll(periods.DaysOfCode(), days => days.First > day);
        if (periods.Scheme.IsFiscal || !later.Contains(true))
            return;
        for (int row = 0; row < table.Rows; row++)
        {
            if (later[periods.Cells.Codes[row]])
                table.LeaveOut(row, Reason.AfterValuation);
        }
    }

    /// <summary>Says what the day has cut off, and what it could not.</summary>
    /// <exception cref="InputException">Nothing in the tables is dated.</exception>
    public static void Report(PolicyRows? policies, ClaimRows? claims, DataQuality quality, Calculation calculation)
    {
        var scheme = policies?.PeriodColumn?.Scheme ?? claims?.Scheme;
        bool periodsAreDated = scheme is not null && quality.Periods.Any(period => scheme.IsDated(period.Number));
        Require.That(
            policies?.Cover is not null || claims?.Days is not null || periodsAreDated,
            Field,
            "has nothing to cut off; "
                + "name the policies' start_date and end_date, claims.date, or a period of the calendar"
        );

        var source = claims?.Table ?? policies!.Table;
        var later = (quality.Claims ?? quality.Policies).LeftOut.FirstOrDefault(part =>
            part.Reason == "after_valuation"
        );
        if (later is { Claims: > 0 })
            calculation.Warn(
                "claims_after_valuation",
                $"{later.Claims:N0} claims are later than the valuation date, "
                    + $"and are left out with their cost of {later.Amount:N0}.",
                (int)later.Claims,
                source.RowsFor(Reason.AfterValuation).Select(source.Raw.Place)
            );

        bool isMidPeriod = quality.Periods.Any(period => period.CutShort);
        bool cutsExposure = later is { Claims: > 0 } && policies?.PeriodColumn is null;
        if (policies is { Cover: null } && (cutsExposure || isMidPeriod))
            calculation.Warn(
                "exposure_not_cut",
                "The policies have no dates of cover, so their exposure is taken as earned by the valuation date. "
                    + "If it runs on beyond that, every frequency is too low."
            );

        // Claims that have only a period are cut with it, unless the day falls before the end of its covers.
        bool claimsAreCut = claims?.Days is not null || (claims?.Periods is not null && !isMidPeriod);
        if (!claimsAreCut && policies?.Cover is { } cover && policies.Table.RowsFor(Reason.Used).Any(cover.IsCut))
            calculation.Warn(
                "claims_not_cut",
                "Cover stops at the valuation date, but the claims have no dates, so all are taken to be earlier. "
                    + "If some are later, every price is too high."
            );
    }
}
