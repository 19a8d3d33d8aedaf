namespace Ratewright.Bases;

/// <summary>The length of a period, in months.</summary>
internal enum PeriodUnit
{
    Month = 1,
    Quarter = 3,
    HalfYear = 6,
    Year = 12,
}

/// <summary>
/// How periods are numbered: 2023 for a year, 20231 for a quarter or half-year, and 202301 for a month.
/// </summary>
/// <param name="IsFiscal">Its years, such as 2023/24, start on a day that the table does not give.</param>
internal sealed record PeriodScheme(PeriodUnit Unit, bool IsFiscal = false)
{
    public const int MonthsInYear = 12;

    /// <summary>
    /// In months, either way. A fiscal year may be named after the year in which it starts, or that in which it ends.
    /// </summary>
    public const int MostFiscalShift = MonthsInYear - 1;

    public static PeriodScheme Years { get; } = new(PeriodUnit.Year);

    /// <summary>The table writes 2022/23 as 2223, or January 2023 as 2301.</summary>
    public bool HasTwoDigitYears { get; init; }

    public int Months => (int)Unit;

    public double LengthInYears => (double)Months / MonthsInYear;

    public string Plural => Unit == PeriodUnit.HalfYear ? "half-years" : $"{Unit}s".ToLowerInvariant();

    // What the year is multiplied by in a period's number.
    private int Base =>
        Unit switch
        {
            PeriodUnit.Year => 1,
            PeriodUnit.Month => 100,
            _ => 10,
        };

    /// <summary>Tables also number their years 1, 2, 3.</summary>
    public static bool IsCalendarYear(double year) => year is >= 1850 and < 2200 && double.IsInteger(year);

    /// <param name="index">The period's place in its year, from 1.</param>
    public int Number(int year, int index) => Unit == PeriodUnit.Year ? year : year * Base + index;

    public int YearOf(int number) => number / Base;

    /// <summary>A period's first month, counted from January of the year 0.</summary>
    public long FirstMonth(int number) =>
        (long)MonthsInYear * YearOf(number) + (Unit == PeriodUnit.Year ? 0 : (number % Base - 1) * Months);

    /// <summary>The period that holds a month, counted likewise.</summary>
    public int OfMonth(long month) => Number((int)(month / MonthsInYear), (int)(month % MonthsInYear / Months) + 1);

    public int OfDay(double day) => OfMonth(Day.MonthOf((int)day));

    public int Next(int number) => OfMonth(FirstMonth(number) + Months);

    /// <summary>Whether the calendar says when a period starts.</summary>
    public bool IsDated(int number) => !IsFiscal && IsCalendarYear(YearOf(number));

    /// <summary>
    /// A period's first and last day, as if its year began in January; NaN if that is no calendar year.
    /// </summary>
    public (double First, double Last) Days(int number)
    {
        if (!IsCalendarYear(YearOf(number)))
            return (double.NaN, double.NaN);
        var first = new DateOnly(YearOf(number), (int)(FirstMonth(number) % MonthsInYear) + 1, 1);
        return (first.DayNumber, first.AddMonths(Months).DayNumber - 1);
    }

    public string Label(int number) =>
        Unit switch
        {
            PeriodUnit.Month => $"{YearOf(number)}-{number % Base:D2}",
            PeriodUnit.Quarter => $"{YearOf(number)}-Q{number % Base}",
            PeriodUnit.HalfYear => $"{YearOf(number)}-H{number % Base}",
            _ => $"{number}",
        };
}
