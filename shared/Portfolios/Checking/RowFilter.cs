using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Applies a table's <c>where</c>: leaves out the rows that fail a condition.</summary>
/// <param name="field">The setting's name, for errors.</param>
/// <param name="periodColumn">Empty if the table has none.</param>
internal sealed class RowFilter(CheckedTable table, string field, string periodColumn, Calculation calculation)
{
    private readonly Dictionary<int, int> _rowOfExcludedPeriod = [];
    private readonly Dictionary<string, DayRange> _daysKept = [];

    /// <summary>A row for each cell of the period's column that fails a condition on that column.</summary>
    public IEnumerable<int> RowsOfExcludedPeriods => _rowOfExcludedPeriod.Values;

    /// <summary>The days to which conditions confine a column of dates or of periods.</summary>
    public DayRange DaysKept(string column) => _daysKept.GetValueOrDefault(Header.Key(column), DayRange.Always);

    /// <summary>The columns that some conditions look at.</summary>
    /// <exception cref="InputException">A condition is incomplete, or of two kinds.</exception>
    public static IEnumerable<string> Columns(IEnumerable<RowCondition> conditions, string field)
    {
        foreach (var condition in conditions)
        {
            Require.That(condition.Column.Length > 0, field, "each condition needs a column");
            bool[] kinds = [condition.Levels.Count > 0, condition.Except.Count > 0, IsRange(condition)];
            Require.That(
                kinds.Contains(true),
                field,
                $"the condition on '{condition.Column}' needs levels, except, min or max"
            );
            yield return condition.Column;
        }
    }

    /// <exception cref="InputException">No row meets the conditions.</exception>
    public void Apply(IEnumerable<RowCondition> conditions)
    {
        foreach (var condition in conditions)
        {
            foreach (bool[] passesByCode in Tests(condition))
                Keep(table.Raw[condition.Column], passesByCode);

            var column = table.Raw[condition.Column];
            bool someAreLeft = table.Rows == 0 || table.RowsFor(Reason.Used).Any();
            var examples = Enumerable
                .Range(0, Math.Min(5, column.Distinct))
                .Select(code => $"'{column.TextOfCode(code)}'");
            Require.That(
                someAreLeft,
                field,
                $"keeps no row of {table.Raw.Name}; column '{column.Name}' holds {string.Join(", ", examples)}"
            );
        }
    }

    /// <summary>By row, whether it meets every condition. No row is left out.</summary>
    public bool[] Matches(IEnumerable<RowCondition> conditions)
    {
        bool[] matches = [.. Enumerable.Repeat(true, table.Rows)];
        foreach (var condition in conditions)
        {
            foreach (bool[] passesByCode in Tests(condition))
            {
                var codes = table.Raw[condition.Column].Codes;
                for (int row = 0; row < matches.Length; row++)
                    matches[row] &= passesByCode[codes[row]];
            }
        }

        return matches;
    }

    /// <summary>
    /// Each part of a condition, by code of its column. Each is read only once the one before is applied.
    /// </summary>
    private IEnumerable<bool[]> Tests(RowCondition condition)
    {
        var column = table.Raw[condition.Column];
        if (condition.Levels.Count > 0)
            yield return AreAmong(column, condition.Levels);
        if (condition.Except.Count > 0)
            yield return Array.ConvertAll(AreAmong(column, condition.Except), isAmong => !isAmong);
        if (IsRange(condition))
            yield return table.Read(() => AreInRange(table.Raw[condition.Column], condition), condition.Column);
    }

    private static bool IsRange(RowCondition condition) => condition.Min.Length + condition.Max.Length > 0;

    private static double PlainNumber(string bound) => NumberText.Parse(bound).ByPoint;

    private bool IsPeriod(TextColumn column) => periodColumn.Length > 0 && Header.SameName(periodColumn, column.Name);

    private void Keep(TextColumn column, bool[] keptByCode)
    {
        bool isPeriod = IsPeriod(column);
        for (int row = 0; row < table.Rows; row++)
        {
            if (keptByCode[column.Codes[row]])
                continue;
            table.LeaveOut(row, Reason.Filtered);
            if (isPeriod)
                _rowOfExcludedPeriod.TryAdd(column.Codes[row], row);
        }
    }

    /// <summary>By code. A level matches as the file writes it, or as a factor would name it.</summary>
    private bool[] AreAmong(TextColumn column, IEnumerable<string> listed)
    {
        var wanted = listed.Select(Level.Of).ToHashSet(Level.Equality);
        var absent = wanted.ToHashSet(Level.Equality);
        string[] levels = table.Raw.Levels(column, calculation.Aside());
        var among = new bool[column.Distinct];
        for (int code = 0; code < among.Length; code++)
        {
            string written = Level.Of(column.TextOfCode(code));
            among[code] = wanted.Contains(levels[code]) || wanted.Contains(written);
            absent.Remove(levels[code]);
            absent.Remove(written);
        }

        if (absent.Count > 0)
            calculation.Warn(
                "where_level_absent",
                $"{field} names levels that column '{column.Name}' does not have. Check their spelling.",
                absent.Count,
                absent.Select(level => $"'{level}', nearest '{Spelling.Nearest(level, levels)}'")
            );
        return among;
    }

    /// <summary>By code. A missing cell is in no range.</summary>
    private bool[] AreInRange(TextColumn column, RowCondition condition)
    {
        table.Raw.RequireWhole();
        string[] bounds = [.. new[] { condition.Min, condition.Max }.Where(bound => bound.Length > 0)];
        bool boundsAreNumbers = bounds.All(bound => !double.IsNaN(PlainNumber(bound)));
        bool isPeriod = IsPeriod(column);
        if (boundsAreNumbers && !isPeriod && column.HoldsNumbers() && !IsYearOfDates(column, bounds[0]))
            return AreInNumberRange(column, condition);

        var scheme = isPeriod || !HoldsDays(column) ? PeriodColumn.Read(table.Raw, column, calculation) : null;
        if (scheme is { Scheme.Unit: PeriodUnit.Year, AreCalendarYears: false } && boundsAreNumbers)
            return Within([.. scheme.NumberOfCode.Select(number => (number, number))], NumberRange(condition));
        var cells = scheme?.DaysOfCode() ?? [.. table.Raw.Days([column], calculation)[0].Select(day => (day, day))];
        double first = condition.Min.Length > 0 ? Days(condition.Min, scheme?.Scheme).First : double.NegativeInfinity;
        double last = condition.Max.Length > 0 ? Days(condition.Max, scheme?.Scheme).Last : double.PositiveInfinity;
        var days = new DayRange((int)Math.Max(first, DayRange.Always.First), (int)Math.Min(last, DayRange.Always.Last));
        _daysKept[Header.Key(column.Name)] = DaysKept(column.Name).Within(days);
        return Within(cells, (first, last));
    }

    private bool[] AreInNumberRange(TextColumn column, RowCondition condition) =>
        Within([.. table.Raw.Numbers(column).Select(number => (number, number))], NumberRange(condition));

    private static (double First, double Last) NumberRange(RowCondition condition) =>
        (
            condition.Min.Length > 0 ? PlainNumber(condition.Min) : double.NegativeInfinity,
            condition.Max.Length > 0 ? PlainNumber(condition.Max) : double.PositiveInfinity
        );

    private bool[] Within((double First, double Last)[] cells, (double First, double Last) range)
    {
        Require.That(range.First <= range.Last, field, "min is above max");
        return Array.ConvertAll(cells, cell => cell.First >= range.First && cell.Last <= range.Last);
    }

    private bool HoldsDays(TextColumn column) =>
        !PeriodCells.AreAllLabels(column) && DateColumns.AreDates(table.Raw, column);

    /// <summary>A bound such as 2023 on dates that are written 20230131.</summary>
    private bool IsYearOfDates(TextColumn column, string bound) =>
        PeriodScheme.IsCalendarYear(PlainNumber(bound))
        && column.AsNumbers().All(cell => cell.IsMissing || cell.ByPoint > 1e7)
        && HoldsDays(column);

    /// <summary>The first and last day of a bound, which is a date or a period.</summary>
    private (double First, double Last) Days(string bound, PeriodScheme? scheme)
    {
        if (TwoDigitYears.Read(PeriodCells.Parse(bound), scheme).AsBound(scheme?.Unit) is { } period)
            return period.Scheme.Days(period.Number);
        var date = DateText.Parse(bound, DateText.SerialDayZero);
        Require.That(
            date.DayFirst == date.MonthFirst,
            field,
            $"'{bound}' is no number, period or date; write dates as 2024-01-31"
        );
        return (date.DayFirst, date.DayFirst);
    }
}
