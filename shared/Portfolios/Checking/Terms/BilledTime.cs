namespace Ratewright.Portfolios;

/// <summary>The time that monthly and quarterly rows are billed for, where every month is a twelfth of a year.</summary>
/// <param name="exposure">By row, the years as written.</param>
/// <param name="dates">Null without dates of cover.</param>
/// <param name="periods">Null without a column of periods.</param>
internal sealed class BilledTime(Func<int, double> exposure, RowDates? dates, PeriodColumn? periods)
{
    private const double ShortestMonth = 27.5;
    private const double LongestMonth = 31.5;

    /// <summary>What rounding an exposure to a thousandth of a year may do to it, in days.</summary>
    private const double Rounding = 0.2;

    private const double DaysInTwelfth = Day.InYear / PeriodScheme.MonthsInYear;

    private readonly (double First, double Last)[]? _daysOfPeriods = periods
        is { IsOfCalendar: true, Scheme.Unit: PeriodUnit.Month or PeriodUnit.Quarter }
        ? periods.DaysOfCode()
        : null;

    /// <summary>The row's exposure; for a cancellation, that which it takes back.</summary>
    public double Years(int row) => Math.Abs(exposure(row));

    /// <returns>Null for a row that is longer than a quarter, or whose months cannot be told.</returns>
    public double? YearsBilled(int row) => Months(row) / PeriodScheme.MonthsInYear;

    public double? FirstDay(int row) => Span(row)?.First;

    public bool IsWholeMonths(int row) => Months(row) is { } months && double.IsInteger(months);

    public bool IsOverAQuarter(int row) => dates?.DaysWritten(row) > TermStarts.LongestQuarter && Months(row) is null;

    public bool DifferInDaysAlone(int row, int other) =>
        Math.Abs(Years(row) - Years(other)) * Day.InYear > 2 * Rounding && Months(row) == Months(other);

    /// <summary>From the 10th to the 9th is one month. A broken month counts for its share of the calendar's.</summary>
    private static double MonthsIn(DayRange days)
    {
        int dayAfter = days.Last + 1;
        int whole = Day.MonthOf(dayAfter) - Day.MonthOf(days.First);
        bool areWhole = Day.AddMonths(days.First, whole) == dayAfter || Day.AddMonths(dayAfter, -whole) == days.First;
        return areWhole ? whole : (days.End - days.Start) * PeriodScheme.MonthsInYear;
    }

    /// <summary>Those of all the row's vehicles together.</summary>
    private double? Months(int row)
    {
        double days = Years(row) * Day.InYear;
        if (!(days > 0))
            return null;

        var span = Span(row);
        double vehicles = span is null ? 0 : Math.Round(days / span.Value.Days);
        if (vehicles > 0 && Math.Abs(days - vehicles * span!.Value.Days) <= Rounding)
            return vehicles * MonthsIn(span.Value);

        // The exposure may be rounded, or go by months, or by other months than the period's.
        double months = Math.Round(days / DaysInTwelfth);
        bool isShort = span is not null || days < TermStarts.LongestQuarter + 1;
        if (isShort && days / months is >= ShortestMonth and <= LongestMonth)
            return months;

        // Otherwise it is a part of the span.
        return span is { } whole && days < whole.Days ? MonthsIn(whole) * days / whole.Days : null;
    }

    /// <returns>The days of its dates or else of its period, if they are a quarter at most.</returns>
    private DayRange? Span(int row)
    {
        static DayRange? IfShort((double First, double Last)? days) =>
            days is var (first, last) && last - first + 1 is > 0 and <= TermStarts.LongestQuarter
                ? new DayRange((int)first, (int)last)
                : null;

        return IfShort(dates is null ? _daysOfPeriods?[periods!.Cells.Codes[row]] : dates.Written(row));
    }
}
