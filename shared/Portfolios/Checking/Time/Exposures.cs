using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Reads each row's time on risk, from a column or from two dates.</summary>
public static class Exposures
{
    private const double LargestExposure = 1e12;

    /// <summary>The columns that the table's settings name for it.</summary>
    /// <exception cref="InputException">The settings contradict each other.</exception>
    public static WantedColumn[] Columns(PolicyTable spec)
    {
        bool hasStart = spec.StartDate.Length > 0;
        bool hasEnd = spec.EndDate.Length > 0;
        bool hasColumn = spec.Exposure.Length > 0;
        Require.That(hasStart == hasEnd, "policies.end_date", "start_date and end_date go together");

        Require.That(
            spec.ExposureUnit == ExposureUnit.Unspecified || hasColumn,
            "policies.exposure_unit",
            "needs a column of exposure"
        );
        if (hasColumn)
            return [new(spec.Exposure, Summed: true)];
        return hasStart ? [new(spec.StartDate), new(spec.EndDate)] : [];
    }

    /// <returns>Years by row; NaN where a cell is missing.</returns>
    /// <exception cref="InputException">An exposure is negative.</exception>
    public static double[] Years(RawTable table, PolicyTable spec, Calculation calculation)
    {
        if (spec.Exposure.Length == 0)
            return YearsOfCovers(table, spec, calculation);
        double[] years = SignedYears(table, spec);
        int negative = Array.FindIndex(years, value => value < 0);
        return negative < 0 ? years : throw table.Fault(table[spec.Exposure], negative, "is a negative exposure");
    }

    /// <summary>
    /// A column of dates as whole years at the start of each row's cover, which its start date or else its period
    /// gives.
    /// </summary>
    /// <returns>By row; NaN where a date is missing. Null if the table has neither of those columns.</returns>
    /// <exception cref="InputException">A cell is no date, or lies over a year after the start.</exception>
    public static double[]? Ages(RawTable table, string column, PolicyTable spec, Calculation calculation)
    {
        // The table may give the age itself. No date or year is so small a number.
        const int OldestAge = 150;
        var given = table[column];
        bool[] isAge = [.. given.AsNumbers().Select(cell => cell.ByPoint is >= 0 and <= OldestAge)];
        bool[] isOther = [.. given.AsNumbers().Select((cell, code) => !cell.IsMissing && !isAge[code])];
        if (!isOther.Contains(true))
            return given.ByRow(table.Numbers(given));
        if (isAge.Contains(true))
            throw table.FaultOfCell(given, Array.IndexOf(isOther, true), "is no age, and other rows give ages");

        if (FirstDays(table, spec, calculation) is not { } firstDays)
            return null;
        var checkedTable = new CheckedTable(table, MissingNumbers.Stop);
        var cells = new Ages(checkedTable, row => firstDays[row], calculation).Of(column);
        double[] ages = cells.ByRow(table.Numbers(cells));
        return [.. ages.Select((age, row) => double.IsNaN(firstDays[row]) ? double.NaN : age)];
    }

    private static double[] YearsOfCovers(RawTable table, PolicyTable spec, Calculation calculation)
    {
        // Nothing is cut on the calendar's last day, and with a day given a far end is no error.
        var cover = new Cover(table, spec, valuationDay: DateOnly.MaxValue.DayNumber, calculation.Aside());
        double[] years = cover.Years();
        List<int> far = [];
        for (int row = 0; row < years.Length; row++)
        {
            if (!cover.HasEnd(row))
                years[row] = double.NaN;
            else if (cover.IsOpen(row))
                far.Add(row);
        }

        if (far.Count > 0)
            calculation.Warn(
                "far_end_dates",
                $"{far.Count:N0} covers of {table.Name}, from {table.Place(far[0])}, end decades ahead, and are priced "
                    + "for all those years. If that stands for no end, use their annual premiums.",
                far.Count
            );
        return years;
    }

    /// <summary>The day number on which each row's cover or period starts; null if the table gives neither.</summary>
    private static double[]? FirstDays(RawTable table, PolicyTable spec, Calculation calculation)
    {
        if (spec.StartDate.Length > 0 && table.Find(spec.StartDate) is { } start)
            return start.ByRow(table.Days([start], calculation)[0]);
        if (spec.Period.Length == 0 || table.Find(spec.Period) is not { } period)
            return null;
        var periods = PeriodColumn.Read(table, period, calculation);
        periods.WarnOfAgesIfFiscal(calculation);
        return period.ByRow(Array.ConvertAll(periods.DaysOfCode(), days => days.First));
    }

    internal static double[] Constant(int rows, double years)
    {
        var exposure = new double[rows];
        Array.Fill(exposure, years);
        return exposure;
    }

    /// <summary>The column of exposure in years by row, cancellations included.</summary>
    internal static double[] SignedYears(RawTable table, PolicyTable spec)
    {
        var column = table[spec.Exposure];
        double[] values = table.Numbers(column);
        int tooLarge = Array.FindIndex(values, value => Math.Abs(value) > LargestExposure);
        if (tooLarge >= 0)
            throw table.FaultOfCell(column, tooLarge, "is too large for an exposure");
        double perYear = spec.ExposureUnit switch
        {
            ExposureUnit.Months => PeriodScheme.MonthsInYear,
            ExposureUnit.Days => Cover.DaysInYear,
            _ => 1,
        };
        return column.ByRow(Array.ConvertAll(values, value => value / perYear));
    }
}
