using System.Globalization;

namespace Ratewright.Bases;

/// <summary>Days, each as its <see cref="DateOnly.DayNumber"/>.</summary>
internal static class Day
{
    /// <summary>A year of exposure, whether or not it is a leap year.</summary>
    public const double InYear = 365;

    private const string Format = "yyyy-MM-dd";

    /// <exception cref="InputException">The text is no date of the form 2024-12-31.</exception>
    public static int Parse(string text, string field) =>
        TryParse(text) ?? throw new InputException(field, $"must be a date such as 2024-12-31, not '{text}'");

    public static int? TryParse(string text)
    {
        var culture = CultureInfo.InvariantCulture;
        bool isDate = DateOnly.TryParseExact(text.Trim(), Format, culture, DateTimeStyles.None, out var date);
        return isDate && PeriodScheme.IsCalendarYear(date.Year) ? date.DayNumber : null;
    }

    /// <summary>A year of two digits lies between 1950 and 2049.</summary>
    public static int FullYear(string digits) =>
        digits.Length == 2
            ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(int.Parse(digits))
            : int.Parse(digits);

    public static string Text(int day) => DateOnly.FromDayNumber(day).ToString(Format, CultureInfo.InvariantCulture);

    /// <summary>The reverse of <see cref="Text"/>.</summary>
    public static int OfText(string text) => DateOnly.ParseExact(text, Format, CultureInfo.InvariantCulture).DayNumber;

    public static int AddMonths(int day, int months) => DateOnly.FromDayNumber(day).AddMonths(months).DayNumber;

    /// <summary>The month that holds a day, counted from January of the year 0.</summary>
    public static int MonthOf(int day)
    {
        var (year, month, _) = DateOnly.FromDayNumber(day);
        return PeriodScheme.MonthsInYear * year + month - 1;
    }

    /// <summary>The first day of a month that is counted likewise.</summary>
    public static int FirstOfMonth(long month)
    {
        var (year, monthsBefore) = Math.DivRem((int)month, PeriodScheme.MonthsInYear);
        return new DateOnly(year, monthsBefore + 1, 1).DayNumber;
    }

    /// <summary>The start of a day in years of twelve equal months, so that 1 July 2023 is 2023.5.</summary>
    public static double InYears(int day)
    {
        var (year, month, dayOfMonth) = DateOnly.FromDayNumber(day);
        double shareOfMonth = (dayOfMonth - 1.0) / CultureInfo.InvariantCulture.Calendar.GetDaysInMonth(year, month);
        return year + (month - 1 + shareOfMonth) / PeriodScheme.MonthsInYear;
    }

    /// <summary>The day that holds a time in such years.</summary>
    public static int At(double years)
    {
        const double Rounding = 1e-9;
        double months = years * PeriodScheme.MonthsInYear + Rounding;
        int first = FirstOfMonth((long)months);
        int daysInMonth = AddMonths(first, 1) - first;
        return first + (int)(months % 1 * daysInMonth);
    }
}
