namespace Ratewright.Portfolios;

/// <summary>A policy's dates of cover, with the exposure of all its rows that bear them.</summary>
/// <param name="Days">The exposure, in days.</param>
internal sealed record GivenTerm(DayRange Dates, double Days, int Rows)
{
    private const int RowsSampled = 20_000;

    public int DaysIn(DayRange extract) => Dates.Within(extract).Days;

    /// <summary>Those of some policies from all over the table.</summary>
    /// <param name="keys">Null without ids.</param>
    /// <param name="years">By row, as the table gives them.</param>
    public static GivenTerm[] Sample(CheckedTable table, RowKeys? keys, RowDates dates, double[] years)
    {
        bool IsUsable(int row) => table.IsUsed(row) && years[row] > 0 && dates.DaysWritten(row) > 0;
        DayRange DatesOf(int row) =>
            new((int)dates.Written(row).First, dates.IsOpen(row) ? DayRange.Always.Last : (int)dates.Written(row).Last);

        return
        [
            .. from rows in SomePolicies(table.Rows, keys)
            from term in rows.Where(IsUsable).GroupBy(DatesOf)
            select new GivenTerm(term.Key, term.Sum(row => years[row]) * Day.InYear, term.Count()),
        ];
    }

    /// <returns>Each one's rows.</returns>
    private static IEnumerable<IEnumerable<int>> SomePolicies(int rows, RowKeys? keys)
    {
        int step = Math.Max(1, rows / RowsSampled);
        static IEnumerable<int> Every(int step, int count) =>
            Enumerable.Range(0, (count + step - 1) / step).Select(index => index * step);

        return keys is null or { AreUnique: true }
            ? Every(step, rows).Select(row => Enumerable.Repeat(row, 1))
            : Every(step, keys.Count).Select(key => keys.RowsOf(key));
    }
}
