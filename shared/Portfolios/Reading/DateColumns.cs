using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Reads columns as dates, deciding between day-first and month-first from all their cells.</summary>
public static class DateColumns
{
    /// <summary>For each column, each distinct cell's day number by code; NaN for a missing one.</summary>
    /// <exception cref="InputException">A cell is no date, or nothing settles the order of day and month.</exception>
    public static double[][] Days(this RawTable table, params TextColumn[] columns) =>
        table.Days(columns, new Calculation());

    /// <summary>Whether every cell is a date written as one, or missing.</summary>
    public static bool HoldsDates(this TextColumn column) =>
        !column.HoldsNumbers() && Parse(column, DateText.SerialDayZero).All(date => date.IsMissing || date.IsDate);

    /// <summary>
    /// Whether some cells are dates in any form, numbers such as 20230131 included, and the others are missing.
    /// </summary>
    internal static bool AreDates(RawTable table, TextColumn column)
    {
        var dates = Parse(column, table.SerialDayZero);
        return dates.All(date => date.IsMissing || date.IsDate) && dates.Any(date => date.IsDate);
    }

    /// <param name="calculation">Is warned of timestamps that may need a time zone.</param>
    internal static double[][] Days(this RawTable table, TextColumn[] columns, Calculation calculation)
    {
        table.RequireWhole();
        DateText[][] dates = Array.ConvertAll(columns, column => Parse(column, table.SerialDayZero).ToArray());
        var order =
            table.Format.DateOrder == DateOrder.Unspecified ? FindOrder(table, columns, dates) : table.Format.DateOrder;
        return [.. columns.Select((column, i) => InOrder(table, column, dates[i], order, calculation))];
    }

    private static IEnumerable<DateText> Parse(TextColumn column, DateOnly serialDayZero) =>
        Enumerable.Range(0, column.Distinct).Select(code => DateText.Parse(column.Cell(code), serialDayZero));

    /// <summary>
    /// The order that fewer dates contradict. Where these columns show none, the table's other dates may.
    /// </summary>
    private static DateOrder FindOrder(RawTable table, TextColumn[] columns, DateText[][] dates)
    {
        if (ShownOrder(dates.SelectMany(ofColumn => ofColumn)) is { } shown)
            return shown;
        foreach (var (column, ofColumn) in columns.Zip(dates))
        {
            int doubtful = Array.FindIndex(ofColumn, date => date.FitsBothOrders && date.DayFirst != date.MonthFirst);
            if (doubtful < 0)
                continue;
            var others = table.Columns.Except(columns).Where(HoldsDates);
            return ShownOrder(others.SelectMany(other => Parse(other, table.SerialDayZero)))
                ?? throw table.FaultOfCell(
                    column,
                    doubtful,
                    "is ambiguous, and no date shows which of day and month comes first; "
                        + "set format.date_order to day_first or month_first"
                );
        }

        return DateOrder.DayFirst;
    }

    /// <returns>Null if every date can be read in both orders.</returns>
    private static DateOrder? ShownOrder(IEnumerable<DateText> dates)
    {
        DateText[] telling = [.. dates.Where(date => date.IsDate && !date.FitsBothOrders)];
        if (telling.Length == 0)
            return null;
        int monthFirst = telling.Count(date => double.IsNaN(date.DayFirst));
        return 2 * monthFirst > telling.Length ? DateOrder.MonthFirst : DateOrder.DayFirst;
    }

    private static double[] InOrder(
        RawTable table,
        TextColumn column,
        DateText[] dates,
        DateOrder order,
        Calculation calculation
    )
    {
        var utcDates = new UtcDates(table.Format);
        var days = new double[dates.Length];
        foreach (var (code, date) in dates.Index())
        {
            days[code] = order == DateOrder.DayFirst ? date.DayFirst : date.MonthFirst;
            if (date.IsMissing)
                continue;
            if (!date.IsDate)
                throw table.FaultOfCell(column, code, "is not a date; write dates as 2024-01-31");
            if (double.IsNaN(days[code]))
            {
                string first = order == DateOrder.DayFirst ? "day" : "month";
                throw table.FaultOfCell(
                    column,
                    code,
                    $"is not a date with the {first} first, which is the order of the other dates or of format.date_order"
                );
            }

            if (date.UtcTime is { TotalDays: < 1 } time)
            {
                var utc = DateOnly.FromDayNumber((int)days[code]).ToDateTime(TimeOnly.FromTimeSpan(time));
                days[code] = utcDates.DateOf(utc).DayNumber;
            }
        }

        utcDates.WarnOfMidnights(table.Name, column.Name, calculation);
        return days;
    }
}
