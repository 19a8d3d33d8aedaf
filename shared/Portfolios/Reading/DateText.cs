using System.Globalization;
using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>A cell read as a day number under each order of day and month; NaN where it cannot be one.</summary>
/// <param name="UtcTime">Its time of day, if it says that this is in UTC.</param>
internal readonly partial record struct DateText(
    double DayFirst,
    double MonthFirst,
    bool IsMissing = false,
    TimeSpan? UtcTime = null
)
{
    /// <summary>
    /// Excel counts days from here. SAS has another origin, which a difference of two dates does not see.
    /// </summary>
    public static readonly DateOnly SerialDayZero = new(1899, 12, 30);

    // Excel's number for the last day of 9999.
    private const double LastSerialDay = 2_958_465;

    private static readonly string[] YearFirstFormats = ["yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "yyyyMMdd"];
    private static readonly string[] DayFirstFormats =
    [
        "d/M/yyyy",
        "d.M.yyyy",
        "d-M-yyyy",
        "d M yyyy",
        "d/M/yy",
        "d.M.yy",
        "d-M-yy",
    ];
    private static readonly string[] MonthFirstFormats =
    [
        "M/d/yyyy",
        "M.d.yyyy",
        "M-d-yyyy",
        "M d yyyy",
        "M/d/yy",
        "M.d.yy",
        "M-d-yy",
    ];

    public bool IsDate => !double.IsNaN(DayFirst) || !double.IsNaN(MonthFirst);

    public bool FitsBothOrders => !double.IsNaN(DayFirst) && !double.IsNaN(MonthFirst);

    public static DateText Parse(ReadOnlySpan<char> cell, DateOnly serialDayZero)
    {
        var number = NumberText.Parse(cell);
        string text = cell.Trim().ToString();
        if (number.IsMissing || text is "NaT" or "00000000" || text.StartsWith("0000-00-00", StringComparison.Ordinal))
            return new DateText(double.NaN, double.NaN, IsMissing: true);
        if (text is "99999999" or "9999-99-99" or "infinity")
            return Certain(DateOnly.MaxValue.DayNumber);

        // Numbers such as 44927,5 and 20230101,0 come from files with decimal commas.
        double value = double.IsNaN(number.ByPoint) ? number.ByComma : number.ByPoint;
        if (value is (> 10_000 and < 100_000) or LastSerialDay)
            return Certain(Math.Floor(value) + serialDayZero.DayNumber);
        if (value is >= 1e6 and < 1e8 && double.IsInteger(value))
            return OfDigits((int)value);
        if (TimeBeforeYear().Match(text) is { Success: true, Groups: var parts })
            text = $"{parts["day"]} {parts["year"]} {parts["time"]}";

        var time = TimeOfDay().Match(text);
        var date = ParseDate(time.Success ? text[..time.Index] : text);
        return time.Groups["utc"].Success ? date with { UtcTime = ClockOf(time) } : date;
    }

    // What databases write behind a date: "T12:00:00Z", " 12.00.00.000000000 AM" (Oracle), "-00.00.00.000000" (Db2),
    // " 12:00:00:000AM" (SQL Server), ":00:00:00" (SAS), "000000" behind yyyymmdd, and an offset or a zone's name.
    [GeneratedRegex(
        @"(?:(?:T|,?\s+|:)(?<hour>\d{1,2})[:h](?<minute>\d{2})(?::\d{2})?"
            + @"|(?<=\d)(?:\s+|-)(?<hour>\d{1,2})\.(?<minute>\d{2})\.\d{2}"
            + @"|(?<=^\d{8})[T ]?(?<hour>\d{2})(?<minute>\d{2})\d{2})"
            + @"(?:[.,:]\d+)?(?: ?(?<half>[AP])M| Uhr)?"
            + @"(?: ?(?:(?<utc>Z|UTC|GMT|\+00(?::?00)?)(?: UTC)?"
            + @"|(?:UTC|GMT)?[-+]\d{1,2}(?::?\d{2})?|[A-Z]{3,4}|[A-Z]+/[A-Z_/]+))?(?:\[[A-Z_/]+\])?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TimeOfDay();

    // A month's name between or before two numbers, behind any weekday: "01JAN23", "lundi 1er mai 2023", "Jan 1, 2023".
    [GeneratedRegex(
        @"^(?:\p{L}+\.?,?\s+)??(?:"
            + @"(?<day>\d{1,2})(?:er|st|nd|rd|th)??[-/.\s]*(?<month>\p{L}{3,})[-/.,\s]*(?<year>\d{4}|\d{2})"
            + @"|(?<month>\p{L}{3,})[-/.\s]*(?<day>\d{1,2})(?:st|nd|rd|th)?[-/,\s]+(?<year>\d{4}|\d{2})"
            + @"|(?<year>\d{4})[-/.\s]*(?<month>\p{L}{3,})[-/.\s]*(?<day>\d{1,2}))$"
    )]
    private static partial Regex WithMonthName();

    // As Java and the Unix date command write it: "Sun Jan 01 00:00:00 CET 2023".
    [GeneratedRegex(@"^(?<day>\p{L}{3} \p{L}{3} +\d{1,2}) (?<time>\d{2}:\d{2}:\d{2}(?: [A-Z]{3,4})?) (?<year>\d{4})$")]
    private static partial Regex TimeBeforeYear();

    private static DateText Certain(double day) => new(day, day);

    /// <summary>
    /// 20230131, or 31012023 with or without a leading zero. No month starts as a year does, so the two differ.
    /// </summary>
    private static DateText OfDigits(int digits)
    {
        int lastFour = digits % 10_000;
        bool endsWithYear = lastFour is (>= 1900 and < 2100) or 9999;
        return endsWithYear
            ? new DateText(Under(["ddMMyyyy"], $"{digits:D8}"), Under(["MMddyyyy"], $"{digits:D8}"))
            : Certain(digits >= 1e7 ? Under(YearFirstFormats, $"{digits}") : double.NaN);
    }

    private static DateText ParseDate(string text)
    {
        if (text.Any(char.IsLetter))
            return Certain(ByMonthName(Level.Of(text)));
        double yearFirst = Under(YearFirstFormats, text);
        return double.IsNaN(yearFirst)
            ? new DateText(Under(DayFirstFormats, text), Under(MonthFirstFormats, text))
            : Certain(yearFirst);
    }

    private static double ByMonthName(string text)
    {
        var parts = WithMonthName().Match(text).Groups;
        if (!parts[0].Success || MonthNames.Find(parts["month"].Value) is not { } month)
            return double.NaN;
        bool hasForeignDigits = !(parts["year"].Value + parts["day"].Value).All(char.IsAsciiDigit);
        return hasForeignDigits
            ? double.NaN
            : Under(YearFirstFormats, $"{Day.FullYear(parts["year"].Value)}-{month}-{parts["day"].Value}");
    }

    private static double Under(string[] formats, string text) =>
        DateOnly.TryParseExact(text, formats, CultureInfo.InvariantCulture, DateTimeStyles.None, out var date)
            ? date.DayNumber
            : double.NaN;

    private static TimeSpan? ClockOf(Match time)
    {
        bool hasHour = int.TryParse(time.Groups["hour"].Value, out int hour);
        bool hasMinute = int.TryParse(time.Groups["minute"].Value, out int minute);
        if (!hasHour || !hasMinute)
            return null;
        if (time.Groups["half"].Success)
            hour = hour % 12 + (time.Groups["half"].Value is "P" or "p" ? 12 : 0);
        return new TimeSpan(hour, minute, 0);
    }
}
