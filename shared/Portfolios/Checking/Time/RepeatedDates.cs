namespace Ratewright.Portfolios;

/// <summary>Tells whether a table by period repeats a term's dates on the row of each period that it covers.</summary>
/// <param name="periodOf">By row, the days of its period.</param>
internal sealed class RepeatedDates(RowDates dates, Func<int, (double First, double Last)> periodOf, int rows)
{
    private const int RowsSampled = 2_000;
    private const int RowsCompared = 1_000;

    /// <summary>
    /// It does if most rows that start before their period have a twin in an earlier one, with the same id and dates.
    /// </summary>
    /// <param name="keys">Null without ids.</param>
    public bool AreShownBy(RowKeys? keys)
    {
        if (keys is null or { AreUnique: true })
            return false;
        bool IsTwin(int row, int other) =>
            dates.Start(other) == dates.Start(row)
            && dates.End(other).Equals(dates.End(row))
            && periodOf(other).First < periodOf(row).First;

        // The first period has none before it.
        double opening = Enumerable.Range(0, rows).Select(row => periodOf(row).First).Aggregate(double.MinNumber);
        int[] carriedOver =
        [
            .. Enumerable
                .Range(0, rows)
                .Where(row => IsCarriedOver(row) && periodOf(row).First > opening)
                .Take(RowsSampled),
        ];
        int withTwin = carriedOver.Count(row =>
            keys.RowsOf(keys[row]).Take(RowsCompared).Any(other => IsTwin(row, other))
        );
        return 2 * withTwin > carriedOver.Length;
    }

    /// <summary>No cover is carried over into a later period, though there is one in which it runs.</summary>
    public bool AreByUnderwritingPeriod()
    {
        var all = Enumerable.Range(0, rows);
        double lastOpening = all.Select(row => periodOf(row).First).Aggregate(double.MaxNumber);
        bool RunsIntoLaterPeriod(int row) =>
            periodOf(row).Last < lastOpening && dates.End(row) > periodOf(row).Last + 1;
        return !all.Any(IsCarriedOver) && all.Any(RunsIntoLaterPeriod);
    }

    private bool IsCarriedOver(int row) =>
        dates.Start(row) < periodOf(row).First && dates.DaysWithin(row, periodOf(row)) > 0;
}
