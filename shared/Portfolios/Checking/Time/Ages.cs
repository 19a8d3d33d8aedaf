namespace Ratewright.Portfolios;

/// <summary>
/// Turns a column of dates, such as those of birth, into whole years at the start of each row's cover.
/// </summary>
/// <param name="firstDay">A row's first day on risk; NaN if it is not known.</param>
internal sealed class Ages(CheckedTable table, Func<int, double> firstDay, Calculation calculation)
{
    private const int OldestLikely = 115;
    private const int Century = 100;

    /// <summary>A column whose cells are the ages, and are empty where a date is missing.</summary>
    /// <exception cref="InputException">A cell is no date, or lies over a year after the start.</exception>
    public TextColumn Of(string name)
    {
        double[] days = table.Read(() => DaysOf(table.Raw[name]), name);
        var dates = table.Raw[name];
        var ages = new TextColumn(dates.Name);
        Dictionary<int, int> codeOfAge = [];
        List<int> doubtful = [];
        for (int row = 0; row < table.Rows; row++)
        {
            double day = days[dates.Codes[row]];
            if (double.IsNaN(day) || double.IsNaN(firstDay(row)) || !table.IsUsed(row))
            {
                // A row that is left out for another reason is not to be reported as lacking its age.
                ages.Add(double.IsNaN(day) ? "" : "0");
                continue;
            }

            int age = AgeOf(dates, row, DateOnly.FromDayNumber((int)day));
            if (age > OldestLikely)
                doubtful.Add(row);
            if (!codeOfAge.TryGetValue(age, out int code))
                codeOfAge[age] = code = ages.CodeOf($"{age}");
            ages.AddCode(code);
        }

        if (doubtful.Count > 0)
            calculation.Warn(
                "unlikely_ages",
                $"{doubtful.Count:N0} dates in column '{dates.Name}' give an age over {OldestLikely}. "
                    + "If they stand for an unknown date, empty them and set missing: own_level.",
                doubtful.Count,
                doubtful.Select(row => $"{table.Raw.Place(row)}: {dates.Text(row)}")
            );
        return ages;
    }

    /// <summary>By code. A column of years alone, as of building or of birth, counts from 1 January.</summary>
    private double[] DaysOf(TextColumn column)
    {
        if (!column.AsNumbers().All(cell => cell.IsMissing || PeriodScheme.IsCalendarYear(cell.ByPoint)))
            return table.Raw.Days([column], calculation)[0];
        return
        [
            .. column
                .AsNumbers()
                .Select(year => year.IsMissing ? double.NaN : new DateOnly((int)year.ByPoint, 1, 1).DayNumber),
        ];
    }

    private int AgeOf(TextColumn dates, int row, DateOnly date)
    {
        var start = DateOnly.FromDayNumber((int)firstDay(row));
        bool anniversaryIsAhead = (start.Month, start.Day).CompareTo((date.Month, date.Day)) < 0;
        int age = start.Year - date.Year - (anniversaryIsAhead ? 1 : 0);

        // A new car is often insured some days before it is registered.
        if (age >= -1)
            return Math.Max(0, age);

        // A birth in 45 reads as one in 2045.
        string text = dates.Text(row);
        bool yearHasTwoDigits =
            !text.Contains($"{date.Year}", StringComparison.Ordinal) && !NumberText.Parse(text).IsNumber;
        if (yearHasTwoDigits && age + Century >= 0)
            return age + Century;
        throw table.Raw.Fault(
            dates,
            row,
            $"is over a year after the start of cover, {start:yyyy-MM-dd}, so it gives no age"
        );
    }
}
