using System.Globalization;
using System.Text.RegularExpressions;

namespace Ratewright.StudyFiles;

/// <summary>Finds the column of the year, quarter or month of experience.</summary>
internal static partial class PeriodFinder
{
    private const int EarliestYear = 1950;
    private const int LatestYear = 2100;
    private const int MostUnnamedYears = 15;

    /// <summary>The likeliest column. It is not marked as used, since a study may be unable to use it.</summary>
    public static Choice? Find(TableProfile table)
    {
        var candidates = table.Free.Where(column =>
            !column.IsNamed(Names.LifeEvent) && !column.IsNamed(Names.AfterLoss)
        );
        var ranked = candidates
            .Select(column => (Column: column, Evidence: Evidence(table, column)))
            .Where(entry => entry.Evidence > 0)
            .OrderByDescending(entry => entry.Evidence)
            .ToArray();
        if (ranked.Length == 0)
            return null;

        var best = ranked[0].Column;
        string reason = best.Distinct == 1 ? "one period" : $"{best.Distinct} periods";
        if (ranked.Length > 1 && ranked[1].Evidence == ranked[0].Evidence)
            return new Choice(best, Verdict.Unsure($"{reason}; or is it {ranked[1].Column.Name}?"));
        if (!IsNamedAsPeriod(best) && !HoldsLabels(best))
            return new Choice(
                best,
                Verdict.Unsure($"{reason}, to judge by its values; it may be a year of something else")
            );
        return new Choice(best, Verdict.Sure(reason));
    }

    /// <summary>Whether the cells are years, or labels of years, quarters or months.</summary>
    public static bool HoldsPeriods(ColumnProfile column) => HoldsYears(column) || HoldsLabels(column);

    public static bool HoldsYears(ColumnProfile column) =>
        column.IsWhole && column.Min >= EarliestYear && column.Max <= LatestYear;

    public static bool IsNamedAsPeriod(ColumnProfile column) =>
        column.IsNamed(Names.Period) || column.IsNamed(Names.PartOfYear);

    /// <summary>
    /// Each distinct cell's first and last day number, by code; null unless they are calendar years, quarters or
    /// months.
    /// </summary>
    public static (double First, double Last)[]? DaysOf(ColumnProfile period)
    {
        var days = period
            .Codes.Select(code => DaysOf(HoldsYears(period) ? $"{period.ValueOfCode(code)}" : period.TextOfCode(code)))
            .ToArray();

        // 2011/12 alone could be a month, but beside 2012/13 it is a financial year. One cell may be the blank.
        int unread = days.Count(span => double.IsNaN(span.First));
        int blanks = period.Codes.Count(code => !period.TextOfCode(code).Any(char.IsAsciiDigit));
        return unread <= blanks ? days : null;
    }

    private static (double First, double Last) DaysOf(string label)
    {
        var match = CalendarPeriod().Match(label);
        if (!match.Success)
            return (double.NaN, double.NaN);
        int Part(string name) => int.Parse(match.Groups[name].Value, CultureInfo.InvariantCulture);
        var (firstMonth, months) = (1, 12);
        if (match.Groups["quarter"].Success)
            (firstMonth, months) = (3 * Part("quarter") - 2, 3);
        else if (match.Groups["month"].Success)
            (firstMonth, months) = (Part("month"), 1);
        var start = new DateOnly(Part("year"), firstMonth, 1);
        return (start.DayNumber, start.AddMonths(months).DayNumber - 1);
    }

    [GeneratedRegex(
        @"^((?<year>(19|20)[0-9]{2})([ -]?[QT](?<quarter>[1-4])|[-/]?(?<month>0[1-9]|1[0-2]))?|[QT](?<quarter>[1-4])[ /-]?(?<year>(19|20)[0-9]{2}))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex CalendarPeriod();

    private static bool HoldsLabels(ColumnProfile column)
    {
        const int MostMonths = 600;
        if (column.IsDate || column.Distinct > MostMonths)
            return false;
        string[] cells = [.. column.Codes.Select(column.TextOfCode).Where(text => text.Any(char.IsAsciiDigit))];
        return cells.Length > 0 && cells.Length >= column.Distinct - 1 && cells.All(Label().IsMatch);
    }

    /// <returns>0 for a column that is no period.</returns>
    private static int Evidence(TableProfile table, ColumnProfile column)
    {
        bool isNamed = IsNamedAsPeriod(column);
        if (HoldsPeriods(column))
        {
            bool looksRight = HoldsLabels(column) || IsEvenRunOfYears(column);
            if (!isNamed && !looksRight)
                return 0;
            return 1 + (isNamed ? 2 : 0) + (looksRight ? 1 : 0) + (SettlesRepeatedIds(table, column) ? 2 : 0);
        }

        // Periods numbered 1, 2, 3 are told from a policy's age by the rows that they keep apart, or by a plain name.
        bool isNumbered =
            (column.IsNamed(Names.Period) || column.Words is "time" or "t" or "wave")
            && column.IsWhole
            && column.Distinct is > 1 and <= MostUnnamedYears;
        if (!isNumbered || column.Min < 0)
            return 0;
        bool isPlain = column.IsNamed(Names.BarePeriod) && column.Max - column.Min == column.Values.Count() - 1;
        return (SettlesRepeatedIds(table, column) ? 1 : 0) + (isPlain ? 1 : 0);
    }

    /// <summary>
    /// Years of experience follow each other, with rows of one order in each. Years of birth or make thin out.
    /// </summary>
    private static bool IsEvenRunOfYears(ColumnProfile column)
    {
        int years = column.Values.Count();
        int thinnest = column.Values.Min(year => column.RowsWhere(value => value == year));
        bool isUnbroken = column.Max - column.Min == years - 1;
        bool eachHasATenthOfTheMean = thinnest * years * 10 >= column.Filled;
        return isUnbroken && years <= MostUnnamedYears && eachHasATenthOfTheMean;
    }

    /// <summary>Some id repeats, but hardly ever within one of the column's values.</summary>
    private static bool SettlesRepeatedIds(TableProfile table, ColumnProfile period) =>
        table.Free.Any(id =>
            id != period
            && id.Distinct < Thresholds.Most * table.Rows
            && id.Distinct * period.Distinct >= table.Rows
            && table.Combinations(id, period) >= Thresholds.NearlyAll * table.Rows
            && Identifiers.IsId(table, id, period)
        );

    [GeneratedRegex(
        @"^(FY ?(19|20)?\d\d|(FY ?)?(19|20)\d\d[/-](\d\d|(19|20)\d\d)|(19|20)\d\d[ -]?[QT][1-4]|[QT][1-4][ /-]?(19|20)\d\d|(19|20)\d\d(0[1-9]|1[0-2]))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Label();
}
