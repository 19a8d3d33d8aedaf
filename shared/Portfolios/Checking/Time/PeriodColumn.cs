using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>A column of periods. Whether they are years, quarters or months is decided from all its cells.</summary>
/// <param name="NumberOfCode">Each distinct cell's period; NaN for a missing one.</param>
internal sealed partial record PeriodColumn(TextColumn Cells, PeriodScheme Scheme, double[] NumberOfCode)
{
    private const string Examples = "write years as 2023 or 2023/24, quarters as 2023Q1, and months as 2023-01";

    /// <summary>The periods' names as the table writes them, where those are not their numbers.</summary>
    public Dictionary<int, string> Labels { get; } = [];

    public bool AreCalendarYears =>
        NumberOfCode.All(number => double.IsNaN(number) || PeriodScheme.IsCalendarYear(number));

    /// <summary>
    /// The calendar says when each period starts, as it does not for 2023/24 or for years numbered from 1.
    /// </summary>
    public bool IsOfCalendar => NumberOfCode.All(number => double.IsNaN(number) || Scheme.IsDated((int)number));

    /// <param name="other">The scheme of the table that this one is joined to, which settles what is in doubt.</param>
    /// <exception cref="InputException">A cell is no period, or is of another length than the others.</exception>
    public static PeriodColumn Read(
        RawTable table,
        TextColumn column,
        Calculation calculation,
        PeriodScheme? other = null
    )
    {
        PeriodText[] cells =
        [
            .. Enumerable.Range(0, column.Distinct).Select(code => PeriodCells.Parse(column.Cell(code))),
        ];
        PeriodText[] present = Array.FindAll(cells, cell => !cell.IsMissing);
        if (TwoDigitYears.SchemeOf(present, other) is { } withoutCentury)
            return OfTwoDigitYears(column, cells, withoutCentury);
        var unit = PeriodText.LikeliestUnit(present, other);
        if (NameYearsByOnePart(present, unit, other))
            return OfYearsNamedByPart(table, column, cells, unit, calculation);
        bool areLabels = present.All(cell => cell.AsBound(unit) is not null);
        if (!areLabels && DateColumns.AreDates(table, column))
            return OfDates(column, table.Days([column], calculation)[0], other);

        int misfit = Array.FindIndex(cells, cell => !cell.IsMissing && cell.In(unit) is null);
        if (misfit >= 0)
        {
            bool othersFit = present.Any(cell => cell.In(unit) is not null);
            string kind = othersFit ? $" like the column's {new PeriodScheme(unit).Plural}" : "";
            throw table.FaultOfCell(column, misfit, $"is not a period{kind}; {Examples}");
        }

        bool isFiscal = unit != PeriodUnit.Month && present.Any(cell => cell.IsFiscal);
        var periods = new PeriodColumn(
            column,
            new PeriodScheme(unit, isFiscal),
            Array.ConvertAll(cells, cell => cell.In(unit) ?? double.NaN)
        );
        foreach (var (code, cell) in cells.Index())
        {
            if (unit == PeriodUnit.Year && cell is { LabelledYear: { } year })
                periods.Labels.TryAdd(year, column.TextOfCode(code));
        }

        periods.WarnOfBareMonths(table, calculation);
        return periods;
    }

    /// <summary>By row; 0 where missing.</summary>
    public int[] ByRow() =>
        Cells.ByRow(Array.ConvertAll(NumberOfCode, number => double.IsNaN(number) ? 0 : (int)number));

    /// <summary>Each distinct cell's first and last day; NaN for a missing one.</summary>
    public (double First, double Last)[] DaysOfCode() =>
        Array.ConvertAll(NumberOfCode, number => double.IsNaN(number) ? (number, number) : Scheme.Days((int)number));

    /// <summary>Says so if ages are to be taken at the start of periods that the calendar does not place.</summary>
    public void WarnOfAgesIfFiscal(Calculation calculation)
    {
        if (Scheme.IsFiscal)
            calculation.Warn(
                "ages_at_assumed_start",
                $"Column '{Cells.Name}' does not say in which month its years begin, so ages are taken as if in "
                    + "January. Name the start dates of cover to have them exact."
            );
    }

    /// <summary>The same cells as the periods of another table, which may be longer.</summary>
    /// <returns>Null if these do not tell in which of those they fall.</returns>
    public PeriodColumn? As(PeriodScheme other)
    {
        if (other.Unit == Scheme.Unit)
            return this;
        if (other.Months < Scheme.Months || other.IsFiscal != Scheme.IsFiscal)
            return null;
        double Longer(double number) => double.IsNaN(number) ? number : other.OfMonth(Scheme.FirstMonth((int)number));
        return new PeriodColumn(Cells, other, Array.ConvertAll(NumberOfCode, Longer));
    }

    private static PeriodColumn OfTwoDigitYears(TextColumn column, PeriodText[] cells, PeriodScheme scheme)
    {
        double[] numbers = Array.ConvertAll(cells, cell => cell.In(scheme) ?? double.NaN);
        var periods = new PeriodColumn(column, scheme, numbers);
        foreach (var (cell, number) in cells.Zip(numbers).Where(entry => !entry.First.IsMissing))
            periods.Labels.TryAdd((int)number, $"{cell.Number}");
        return periods;
    }

    /// <summary>202112, 202212 and 202312 are three years that close in December, and not three lone months.</summary>
    private static bool NameYearsByOnePart(PeriodText[] cells, PeriodUnit unit, PeriodScheme? other)
    {
        if (unit == PeriodUnit.Year || other is not (null or { Unit: PeriodUnit.Year, IsFiscal: true }))
            return false;
        if (!cells.All(cell => cell.Number is not null && cell.In(unit) is not null))
            return false;
        var scheme = new PeriodScheme(unit);
        return cells.DistinctBy(cell => scheme.FirstMonth(cell.In(unit)!.Value) % PeriodScheme.MonthsInYear).Count()
            == 1;
    }

    private static PeriodColumn OfYearsNamedByPart(
        RawTable table,
        TextColumn column,
        PeriodText[] cells,
        PeriodUnit part,
        Calculation calculation
    )
    {
        var parts = new PeriodScheme(part);
        double[] years = Array.ConvertAll(cells, cell =>
            cell.In(part) is { } number ? parts.YearOf(number) : double.NaN
        );
        var periods = new PeriodColumn(column, new PeriodScheme(PeriodUnit.Year, IsFiscal: true), years);
        foreach (var (cell, year) in cells.Zip(years).Where(entry => !entry.First.IsMissing))
            periods.Labels.TryAdd((int)year, $"{cell.Number}");
        calculation.Warn(
            "periods_taken_as_years",
            $"The numbers in column '{column.Name}' of {table.Name} all end alike, so each is taken as a year. "
                + "If they are single months or quarters, write them as 2023-01 or 2023Q1."
        );
        return periods;
    }

    /// <summary>
    /// Databases name a period by its first or last day. Dates on any day stand for their calendar year.
    /// </summary>
    private static PeriodColumn OfDates(TextColumn column, double[] days, PeriodScheme? other)
    {
        DateOnly[] dates =
        [
            .. days.Where(day => !double.IsNaN(day)).Distinct().Select(day => DateOnly.FromDayNumber((int)day)),
        ];
        static bool EndsMonth(DateOnly date) => date.Day == DateTime.DaysInMonth(date.Year, date.Month);
        bool areMonthBounds = dates.All(date => date.Day == 1) || dates.All(EndsMonth);
        bool LieApart(PeriodUnit unit) => dates.All(date => (date.Month - dates[0].Month) % (int)unit == 0);
        PeriodUnit[] longestFirst = [PeriodUnit.Year, PeriodUnit.HalfYear, PeriodUnit.Quarter, PeriodUnit.Month];
        var unit = areMonthBounds ? longestFirst.First(LieApart) : PeriodUnit.Year;

        // Years that all start on 1 July are not the calendar's.
        bool isFiscal =
            areMonthBounds
            && unit == PeriodUnit.Year
            && dates[0] is not ({ Month: 1, Day: 1 } or { Month: 12, Day: 31 });
        var scheme = other is { IsFiscal: false } ? other : new PeriodScheme(unit, isFiscal);
        return new PeriodColumn(
            column,
            scheme,
            Array.ConvertAll(days, day => double.IsNaN(day) ? day : scheme.OfDay(day))
        );
    }

    [GeneratedRegex("month|mois|monat|quart|qtr|trimest", RegexOptions.IgnoreCase)]
    private static partial Regex NameOfShortPeriods();

    private void WarnOfBareMonths(RawTable table, Calculation calculation)
    {
        if (Scheme.Unit == PeriodUnit.Year && !AreCalendarYears && NameOfShortPeriods().IsMatch(Cells.Name))
            calculation.Warn(
                "periods_taken_as_years",
                $"Each number in column '{Cells.Name}' of {table.Name} is taken as a year. "
                    + "If they are months or quarters, write them with their year, as 2023-01 or 2023Q1."
            );
    }
}
