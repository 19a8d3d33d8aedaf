using System.Globalization;
using System.Text.RegularExpressions;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Reads columns as dates, deciding between day-first and month-first from all their cells.</summary>
public static partial class DateColumns
{
    private static readonly string[] Unambiguous =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "yyyy.M.d",
        "yyyyMMdd",
        "dMMMyyyy",
        "dMMMyy",
        "d-MMM-yyyy",
        "d-MMM-yy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "d/MMM/yyyy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
        "MMM d yyyy",
        "MMMM d yyyy",
        "dddd, MMMM d, yyyy",
    ];

    private static readonly string[] DayFirst = ["d/M/yyyy", "d.M.yyyy", "d-M-yyyy", "d/M/yy", "d.M.yy", "d-M-yy"];
    private static readonly string[] MonthFirst = ["M/d/yyyy", "M.d.yyyy", "M-d-yyyy", "M/d/yy", "M.d.yy", "M-d-yy"];

    /// <summary>For each column, each distinct cell's day number by code; NaN for a missing one.</summary>
    /// <exception cref="InputException">A cell is no date, or nothing settles the order of day and month.</exception>
    public static double[][] Days(this RawTable table, params TextColumn[] columns)
    {
        var cells = columns
            .SelectMany(column =>
                Enumerable
                    .Range(0, column.Distinct)
                    .Select(code => (Column: column, Code: code, Date: Parse(column.Cell(code))))
            )
            .ToArray();
        var dates = Array.FindAll(cells, cell => !cell.Date.IsMissing);
        var order = table.Format.DateOrder;
        if (order == DateOrder.Unspecified)
        {
            order =
                dates.Count(cell => double.IsNaN(cell.Date.DayFirst))
                > dates.Count(cell => double.IsNaN(cell.Date.MonthFirst))
                    ? DateOrder.MonthFirst
                    : DateOrder.DayFirst;
            if (
                dates.All(cell => !double.IsNaN(cell.Date.DayFirst + cell.Date.MonthFirst))
                && Array.Find(dates, cell => cell.Date.DayFirst != cell.Date.MonthFirst)
                    is { Column: not null } doubtful
            )
                throw table.FaultOfCell(
                    doubtful.Column,
                    doubtful.Code,
                    "is ambiguous, and no date shows which of day and month comes first; set format.date_order to day_first or month_first"
                );
        }

        double Day(DateText date) => order == DateOrder.DayFirst ? date.DayFirst : date.MonthFirst;
        if (Array.Find(dates, cell => double.IsNaN(Day(cell.Date))) is { Column: not null } invalid)
            throw table.FaultOfCell(
                invalid.Column,
                invalid.Code,
                double.IsNaN(invalid.Date.DayFirst) && double.IsNaN(invalid.Date.MonthFirst)
                    ? "is not a date; write dates as 2024-01-31"
                    : $"is not a date with the {(order == DateOrder.DayFirst ? "day" : "month")} first, as the other dates or format.date_order have it"
            );
        return
        [
            .. columns.Select(column =>
                cells.Where(cell => cell.Column == column).Select(cell => Day(cell.Date)).ToArray()
            ),
        ];
    }

    /// <summary>Whether every cell is a date written as one, or missing.</summary>
    public static bool HoldsDates(this TextColumn column) =>
        !column.HoldsNumbers()
        && Enumerable
            .Range(0, column.Distinct)
            .Select(code => Parse(column.Cell(code)))
            .All(date => date.IsMissing || !double.IsNaN(date.DayFirst) || !double.IsNaN(date.MonthFirst));

    [GeneratedRegex(
        @"[T :]\d{1,2}:\d{2}(:\d{2}(\.\d+)?)?( ?[AP]M)?( ?(Z|UTC|[-+]\d{2}(:?\d{2})?))?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TimeOfDay();

    private static DateText Parse(ReadOnlySpan<char> cell)
    {
        // Excel counts days from the end of 1899. SAS has another origin, which a difference of two dates does not see.
        var number = NumberText.Parse(cell);
        if (number.IsMissing || number.ByPoint is > 10_000 and < 100_000)
            return new DateText(
                Math.Floor(number.ByPoint) + 693_593,
                Math.Floor(number.ByPoint) + 693_593,
                number.IsMissing
            );
        string text = TimeOfDay().Replace(cell.Trim().ToString(), "");
        double Under(string[] formats) =>
            DateOnly.TryParseExact(text, formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
                ? date.DayNumber
                : double.NaN;
        return Under(Unambiguous) is var day && !double.IsNaN(day)
            ? new DateText(day, day)
            : new DateText(Under(DayFirst), Under(MonthFirst));
    }

    private readonly record struct DateText(double DayFirst, double MonthFirst, bool IsMissing = false);
}
