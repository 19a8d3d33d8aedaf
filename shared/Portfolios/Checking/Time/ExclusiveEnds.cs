namespace Ratewright.Portfolios;

/// <summary>Recognises end dates that are the first day without cover, where the study does not say so.</summary>
internal static class ExclusiveEnds
{
    private const int RowsSampled = 5_000;

    /// <summary>One way of writing dates prevails if it is so many times as common as the other.</summary>
    private const int Prevalence = 4;

    /// <summary>
    /// They are if terms end on the day of the month on which they start, and a policy's next row starts on that very
    /// day. The first alone may be terms of a year and a day, and the second alone mid-term changes.
    /// </summary>
    /// <param name="keys">Null without ids.</param>
    public static bool AreShown(RowDates dates, CheckedTable table, RowKeys? keys, Calculation calculation)
    {
        int step = Math.Max(1, table.Rows / RowsSampled);
        int[] sample =
        [
            .. Enumerable
                .Range(0, table.Rows / step)
                .Select(index => index * step)
                .Where(row => table.IsUsed(row) && !dates.IsOpen(row) && dates.End(row) > dates.Start(row)),
        ];
        bool RunsWholeMonths(int row, int daysAfterEnd) =>
            DayOfMonth(dates.End(row) + daysAfterEnd) == DayOfMonth(dates.Start(row));
        int endOnTheDay = sample.Count(row => RunsWholeMonths(row, daysAfterEnd: 0));
        int endOnItsEve = sample.Count(row => RunsWholeMonths(row, daysAfterEnd: 1));
        if (endOnTheDay <= Prevalence * endOnItsEve)
            return false;

        bool IsFollowed(int row, int daysAfterEnd) =>
            keys is not null && keys.RowsOf(keys[row]).Any(next => dates.Start(next) == dates.End(row) + daysAfterEnd);
        int followedOnTheDay = sample.Count(row => IsFollowed(row, daysAfterEnd: 0));
        int followedNextDay = sample.Count(row => IsFollowed(row, daysAfterEnd: 1));
        if (followedOnTheDay > Prevalence * followedNextDay)
        {
            calculation.Warn(
                "end_dates_exclusive",
                "Policies renew on the end date of their previous row, so cover is taken to stop as that day begins. "
                    + "To confirm this, set policies.end_date_exclusive."
            );
            return true;
        }

        if (followedNextDay == 0 && 2 * endOnTheDay > sample.Length)
            calculation.Warn(
                "end_dates_look_exclusive",
                "Most rows end on the day of the month on which they start, and that day is counted as covered. If "
                    + "cover stops as it begins, each row has a day too much, which lowers the frequency by 0.3% on "
                    + "annual rows and by 3% on monthly ones: set policies.end_date_exclusive."
            );
        return false;
    }

    private static int DayOfMonth(double day) => DateOnly.FromDayNumber((int)day).Day;
}
