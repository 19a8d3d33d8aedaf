using Ratewright.Portfolios.V1;
using ExperienceBasis = Ratewright.Bases.ExperienceBasis;

namespace Ratewright.Portfolios;

/// <summary>The days for which claims are known, from <c>observed_from</c> to <c>valuation_date</c>.</summary>
internal static class ObservedTime
{
    private const string FromField = "observed_from";
    private const string ValuationField = "valuation_date";

    /// <exception cref="InputException">A day is no date, or the first is after the last.</exception>
    public static ObservedSpan Of(PortfolioSpec spec)
    {
        int? from = spec.ObservedFrom.Length > 0 ? FirstDayOf(spec.ObservedFrom) : null;
        int? valuationDay = spec.ValuationDate.Length > 0 ? Day.Parse(spec.ValuationDate, ValuationField) : null;
        Require.That(!(from > valuationDay), FromField, "is after valuation_date");
        var basis = spec.Basis == V1.ExperienceBasis.Unspecified ? null : (ExperienceBasis?)spec.Basis;
        return new ObservedSpan(from, valuationDay, basis);
    }

    /// <summary>Leaves out a row whose days were none of them observed.</summary>
    public static void LeaveOutIfUnobserved(
        CheckedTable table,
        int row,
        (double First, double Last) days,
        ObservedSpan observation
    )
    {
        if (days.First > observation.ValuationDay)
            table.LeaveOut(row, Reason.AfterValuation);
        else if (days.Last < observation.From)
            table.LeaveOut(row, Reason.BeforeObservation);
    }

    /// <summary>The same for every row, by its period.</summary>
    public static void LeaveOutUnobserved(CheckedTable table, PeriodColumn periods, ObservedSpan observation)
    {
        if (periods.Scheme.IsFiscal || observation.Bounds == DayRange.Always)
            return;
        var days = periods.DaysOfCode();
        for (int row = 0; row < table.Rows; row++)
            LeaveOutIfUnobserved(table, row, days[periods.Cells.Codes[row]], observation);
    }

    /// <summary>Says what the two days have cut off, and what they could not.</summary>
    /// <exception cref="InputException">Nothing in the tables is dated.</exception>
    public static void Report(
        ObservedSpan observation,
        ExperienceTimeline timeline,
        PolicyRows? policies,
        ClaimRows? claims,
        DataQuality quality,
        Calculation calculation
    )
    {
        if (observation.Bounds == DayRange.Always)
            return;
        Require.That(
            timeline.Window is not null || claims?.Days is not null,
            observation.ValuationDay is null ? FromField : ValuationField,
            "has nothing to cut off; "
                + "name the policies' start_date and end_date, claims.date, or a period of the calendar"
        );

        var source = claims?.Table ?? policies!.Table;
        var leftOut = (quality.Claims ?? quality.Policies).LeftOut;
        var later = leftOut.FirstOrDefault(part => part is { Reason: "after_valuation", Claims: > 0 });
        var earlier = leftOut.FirstOrDefault(part => part is { Reason: "before_observation", Claims: > 0 });
        if (later is not null)
            calculation.Warn(
                "claims_after_valuation",
                $"{later.Claims:N0} {(claims?.Transactions is null ? "claims" : "transactions")} are later than the valuation date, "
                    + $"and are left out with their cost of {later.Amount:N0}.",
                (int)later.Claims,
                source.RowsFor(Reason.AfterValuation).Select(source.Raw.Place)
            );

        bool StartsWithin(ExperiencePeriod period) => period.Days?.First < observation.From;
        bool isMidPeriod = timeline.ClaimPeriods.Calendar.Periods.Any(period =>
            period.CutShort || StartsWithin(period)
        );
        bool cutsExposure = (later ?? earlier) is not null && policies?.PeriodColumn is null;
        if (policies is { Dates: null } && (cutsExposure || isMidPeriod))
            calculation.Warn(
                "exposure_not_cut",
                "The policies have no dates of cover, so their exposure is taken as earned in the time observed. "
                    + "If it runs on beyond that, every frequency is too low."
            );

        // Claims that have only a period are cut with it, unless the day falls before the end of its covers.
        bool claimsAreCut = claims?.Days is not null || (claims?.Periods is not null && !isMidPeriod);
        if (!claimsAreCut && policies?.Dates is { } dates && HasCutRows(policies.Table, dates))
            calculation.Warn(
                "claims_not_cut",
                "Cover is cut to the time observed, but the claims have no dates, so all are taken to fall in it. "
                    + "If some do not, every price is too high."
            );
    }

    private static bool HasCutRows(CheckedTable table, RowDates dates) =>
        table.RowsFor(Reason.Used).Any(row => dates.IsCut(row) || dates.Days(row) < dates.DaysWritten(row));

    /// <summary>Of a date, or of a period such as 2021.</summary>
    private static int FirstDayOf(string text) =>
        PeriodCells.Parse(text).AsBound(null) is { } period
            ? (int)period.Scheme.Days(period.Number).First
            : Day.Parse(text, FromField);
}
