namespace Ratewright.Bases;

/// <summary>
/// Periods that are written as numbers without their century: 2223 for the year 2022/23, and 2301 for January 2023.
/// One such number may as well be a year or a plain count, so they are judged together.
/// </summary>
internal static class TwoDigitYears
{
    private const int Century = 100;
    private const int LargestNumber = 9999;

    /// <summary>The years that two digits can stand for, and that a table is likely to write in full.</summary>
    private const int FirstPlainYear = 1950;
    private const int LastPlainYear = 2049;

    /// <param name="cells">None is missing.</param>
    /// <param name="other">The scheme of the table that theirs is joined to, which settles what is in doubt.</param>
    /// <returns>Null if the cells are not so written.</returns>
    public static PeriodScheme? SchemeOf(PeriodText[] cells, PeriodScheme? other)
    {
        if (cells.Length == 0 || !cells.All(cell => cell.Number is > 0 and <= LargestNumber))
            return null;
        int[] numbers = [.. cells.Select(cell => cell.Number!.Value).Distinct()];
        bool areSplitYears = numbers.All(IsSplitYear);
        bool areMonths = numbers.All(IsMonth);
        if (other is { HasTwoDigitYears: true } && (other.IsFiscal ? areSplitYears : areMonths))
            return other;

        // As plain years, they would lie a century apart or far ahead.
        bool areNoPlainYears =
            numbers.DistinctBy(number => number / Century).Count() > 1
            || numbers.All(number => number > LastPlainYear && number / Century <= LastPlainYear % Century);
        if (areNoPlainYears && areSplitYears && other is null or { IsFiscal: true })
            return new PeriodScheme(PeriodUnit.Year, IsFiscal: true) { HasTwoDigitYears = true };
        return areNoPlainYears && areMonths ? new PeriodScheme(PeriodUnit.Month) { HasTwoDigitYears = true } : null;
    }

    /// <summary>A cell, or a period that a setting names, as a column of some scheme means it.</summary>
    public static PeriodText Read(PeriodText cell, PeriodScheme? scheme)
    {
        if (scheme is not { HasTwoDigitYears: true } || cell.Number is not (> 0 and <= LargestNumber and var number))
            return cell;
        int year = Day.FullYear($"{number / Century:D2}");
        if (scheme.IsFiscal)
            return IsSplitYear(number) ? PeriodText.OfLabel($"{year}/{year + 1}") : cell;
        return IsMonth(number) ? PeriodText.OfNumber(year * Century + number % Century) : cell;
    }

    /// <summary>The same for a period that stands alone. It stays as it is if it may be a year of our time.</summary>
    public static PeriodText ReadAlone(PeriodText cell)
    {
        const int FourDigits = 1000;
        if (cell.Number is not { } number || number is < FourDigits or (>= FirstPlainYear and <= LastPlainYear))
            return cell;
        bool isSplitYear = IsSplitYear(number);
        var scheme = isSplitYear ? new PeriodScheme(PeriodUnit.Year, IsFiscal: true) : SchemeOf([cell], other: null);
        return scheme is null ? cell : Read(cell, scheme with { HasTwoDigitYears = true });
    }

    /// <summary>The year that a setting means by 2026, 2627 or 202627, beside experience up to some year.</summary>
    public static int YearMeant(int named, int latestYear)
    {
        bool isFarOff = PeriodScheme.IsCalendarYear(latestYear) && Math.Abs(named - latestYear) > Century / 2;
        return isFarOff ? ReadAlone(PeriodText.OfNumber(named)).LabelledYear ?? named : named;
    }

    /// <summary>A period's number, as such a column writes it.</summary>
    public static int Write(int number, PeriodScheme scheme) =>
        scheme.IsFiscal ? number % Century * Century + (number + 1) % Century : number % (Century * Century);

    private static bool IsSplitYear(int number) => (number / Century + 1) % Century == number % Century;

    private static bool IsMonth(int number) =>
        number > Century && number % Century is >= 1 and <= PeriodScheme.MonthsInYear;
}
