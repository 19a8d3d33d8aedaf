namespace Ratewright.Portfolios;

/// <summary>Tells whether a table by period repeats a term's dates on the row of each period that it covers.</summary>
/// <param name="periodOf">By row, the days of its period.</param>
internal sealed class RepeatedDates(RowDates dates, Func<int, (double First, double Last)> periodOf, int rows)
{
    private const int RowsSampled = 2_000;
    private const int RowsCompared = 1_000;

    private IEnumerable<int> AllRows => Enumerable.Range(0, rows);

    /// <summary>Most rows that run into a later period then have a row there with the same id and dates.</summary>
    /// <param name="keys">Null without ids.</param>
    public bool AreShownBy(RowKeys? keys)
    {
        if (keys is null or { AreUnique: true })
            return false;
        bool IsTwin(int row, int other) =>
            dates.Start(other) == dates.Start(row)
            && dates.End(other).Equals(dates.End(row))
            && periodOf(other).First > periodOf(row).First;
        bool HasTwin(int row) => keys.RowsOf(keys[row]).Take(RowsCompared).Any(other => IsTwin(row, other));

        int[] runningOn = [.. RunningIntoLaterPeriods().Take(RowsSampled)];
        return 2 * runningOn.Count(HasTwin) > runningOn.Length;
    }

    /// <summary>No cover is carried over into a later period, though there is one in which it runs.</summary>
    public bool AreByUnderwritingPeriod() => !AllRows.Any(IsCarriedOver) && RunningIntoLaterPeriods().Any();

    private IEnumerable<int> RunningIntoLaterPeriods()
    {
        double lastOpening = AllRows.Select(row => periodOf(row).First).Aggregate(double.MaxNumber);
        bool RunsOn(int row) => !dates.HasEnd(row) || dates.End(row) > periodOf(row).Last + 1;
        return AllRows.Where(row => periodOf(row).Last < lastOpening && RunsOn(row));
    }

    private bool IsCarriedOver(int row) =>
        dates.Start(row) < periodOf(row).First && dates.DaysWithin(row, periodOf(row)) > 0;
}
