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
        var (firstPeriod, firstDays) = Bound(spec.ObservedFrom, FromField);
        var (lastPeriod, lastDays) = Bound(spec.ValuationDate, ValuationField);
        Require.That(!(firstDays?.First > lastDays?.Last), FromField, "is after valuation_date");
        var basis = spec.Basis == V1.ExperienceBasis.Unspecified ? null : (ExperienceBasis?)spec.Basis;
        return new ObservedSpan(firstDays?.First, lastDays?.Last, basis)
        {
            FirstPeriod = firstPeriod,
            LastPeriod = lastPeriod,
        };
    }

    /// <summary>Leaves out a row whose days were none of them observed.</summary>
    public static void LeaveOutIfUnobserved(
        CheckedTable table,
        int row,
        (double First, double Last) days,
        ObservedSpan observation
    )
    {
        if (Outside(days, observation) is { } reason)
            table.LeaveOut(row, reason);
    }

    /// <summary>The same for every row, by its period.</summary>
    public static void LeaveOutUnobserved(CheckedTable table, PeriodColumn periods, ObservedSpan observation)
    {
        if (!observation.IsBounded)
            return;
        var reasons = periods.IsOfCalendar
            ? Array.ConvertAll(periods.DaysOfCode(), days => Outside(days, observation))
            : ByNames(periods, observation);
        for (int row = 0; row < table.Rows; row++)
        {
            if (reasons[periods.Cells.Codes[row]] is { } reason)
                table.LeaveOut(row, reason);
        }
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
        if (!observation.IsBounded)
            return;
        var scheme = policies?.PeriodColumn?.Scheme ?? claims?.Scheme;
        bool areUnplaced = scheme is not null && !scheme.IsDated(timeline.ClaimPeriods.Calendar[0].Number);
        bool hasDays = timeline.Window is not null || claims?.Days is not null;
        void Check(string field, int? day, PeriodText? period)
        {
            if ((day is null && period is null) || (areUnplaced && period is not null) || (hasDays && day is not null))
                return;
            Require.That(day is not null, field, "must be a date such as 2024-12-31, or one of the tables' periods");
            Require.That(
                scheme is { IsFiscal: true },
                field,
                areUnplaced
                    ? $"is a date, but the periods ({timeline.ClaimPeriods.Calendar.Labels}) are only numbered, so "
                        + "nothing tells when they fell. Give the number of a period instead"
                    : "has nothing to cut off. Name the policies' start_date and end_date, claims.date, or a period"
            );
            WarnIfWithinFiscalYear(field, day.Value, scheme, timeline.ClaimPeriods.Calendar, calculation);
        }

        Check(FromField, observation.From, observation.FirstPeriod);
        Check(ValuationField, observation.ValuationDay, observation.LastPeriod);

        var source = claims?.Table ?? policies!.Table;
        var leftOut = (quality.Claims ?? quality.Policies).LeftOut;
        var later = leftOut.FirstOrDefault(part => part is { Reason: "after_valuation", Claims: > 0 });
        var earlier = leftOut.FirstOrDefault(part => part is { Reason: "before_observation", Claims: > 0 });
        string entries = claims?.Transactions is null ? "claims" : "transactions";
        if (later is not null)
            calculation.Warn(
                "claims_after_valuation",
                $"{later.Claims:N0} {entries} are later than the valuation date, and are left out with their cost of "
                    + $"{later.Amount:N0}.",
                (int)later.Claims,
                source.RowsFor(Reason.AfterValuation).Select(source.Raw.Place)
            );

        bool StartsWithin(ExperiencePeriod period) => period.Days?.First < observation.From;
        bool isMidPeriod = timeline.ClaimPeriods.Calendar.Periods.Any(period =>
            period.CutShort || StartsWithin(period)
        );
        bool cutsExposure = (later ?? earlier) is not null && policies?.PeriodColumn is null;
        bool cutsPeriods = policies is { Dates: null, Spec.Exposure: "", PeriodColumn.IsOfCalendar: true };
        if (policies is { Dates: null } && !cutsPeriods && (cutsExposure || isMidPeriod))
            calculation.Warn(
                "exposure_not_cut",
                "The policies have no dates of cover, so their exposure is taken as earned in the time observed. "
                    + "If it runs on beyond that, every frequency is too low."
            );

        // Claims that have only a period are cut with it, unless the day falls before the end of its covers.
        bool claimsAreCut = claims?.Days is not null || (claims?.Periods is not null && !isMidPeriod);
        bool coverIsCut = policies?.Dates is { } dates ? HasCutRows(policies.Table, dates) : cutsPeriods && isMidPeriod;
        if (!claimsAreCut && coverIsCut)
            calculation.Warn(
                "claims_not_cut",
                "Cover is cut to the time observed, but the claims have no dates, so all are taken to fall in it. "
                    + "If some do not, every price is too high."
            );
    }

    private static bool HasCutRows(CheckedTable table, RowDates dates) =>
        table.RowsFor(Reason.Used).Any(row => dates.IsCut(row) || dates.Days(row) < dates.DaysWritten(row));

    /// <summary>A date, or a period such as 2021, 2021/22 or 3, with its days where the calendar places it.</summary>
    private static (PeriodText? Period, DayRange? Days) Bound(string text, string field)
    {
        const int MostNumberedPeriods = 1_000;
        if (text.Length == 0)
            return (null, null);
        var period = TwoDigitYears.ReadAlone(PeriodCells.Parse(text));

        // 2011-12 may be a month too.
        if (period is { IsFiscal: true, Month: null } or { Number: < MostNumberedPeriods })
            return (period, null);
        if (period.AsBound(null) is var (scheme, number))
            return (period, new PeriodGrid(scheme, Labels: null, ShiftMonths: 0).DaysOf(number));
        int day = Day.Parse(text, field);
        return (null, new DayRange(day, day));
    }

    /// <summary>
    /// Of periods that the calendar does not place, a date leaves out only those that are far from it.
    /// </summary>
    /// <returns>By code, why a period is left out; null if it was observed.</returns>
    private static Reason?[] ByNames(PeriodColumn periods, ObservedSpan observation)
    {
        var scheme = periods.Scheme;
        int? NumberOf(PeriodText? bound, string field)
        {
            int? number = bound?.In(scheme);
            bool isLikeTheOthers =
                number is { } own && PeriodScheme.IsCalendarYear(scheme.YearOf(own)) == scheme.IsFiscal;
            Require.That(
                bound is null || isLikeTheOthers,
                field,
                $"must be written as the periods of column '{periods.Cells.Name}' are, such as {periods.Cells.Text(0)}"
            );
            return number;
        }

        int? first = NumberOf(observation.FirstPeriod, FromField);
        int? last = NumberOf(observation.LastPeriod, ValuationField);
        Reason? ReasonOf(double number)
        {
            var possible =
                scheme.IsFiscal && !double.IsNaN(number) ? PossibleDays(scheme, (int)number) : DayRange.Always;
            return Outside(
                isAfter: number > last || possible.First > observation.ValuationDay,
                isBefore: number < first || possible.Last < observation.From
            );
        }

        return Array.ConvertAll(periods.NumberOfCode, ReasonOf);
    }

    private static Reason? Outside((double First, double Last) days, ObservedSpan observation) =>
        Outside(isAfter: days.First > observation.ValuationDay, isBefore: days.Last < observation.From);

    private static Reason? Outside(bool isAfter, bool isBefore)
    {
        if (isAfter)
            return Reason.AfterValuation;
        return isBefore ? Reason.BeforeObservation : null;
    }

    private static DayRange PossibleDays(PeriodScheme scheme, int number)
    {
        int first = Day.FirstOfMonth(scheme.FirstMonth(number) - PeriodScheme.MostFiscalShift);
        return DayRange.MonthsFrom(first, scheme.Months + 2 * PeriodScheme.MostFiscalShift);
    }

    private static void WarnIfWithinFiscalYear(
        string field,
        int day,
        PeriodScheme scheme,
        PeriodCalendar calendar,
        Calculation calculation
    )
    {
        if (!calendar.Periods.Any(period => PossibleDays(scheme, period.Number).Contains(day)))
            return;
        calculation.Warn(
            "fiscal_periods_not_cut",
            $"The periods ({calendar.Labels}) do not say in which month their years begin, so {field} cuts none of "
                + "them, and each counts in full. If one was observed only in part, yearly figures are too low. Give "
                + $"{field} as a period, such as {calendar[0].Label}, or name the dates of cover."
        );
    }
}
