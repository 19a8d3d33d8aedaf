using System.Globalization;
using System.Text.RegularExpressions;
using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>A wide triangle's column of amounts.</summary>
/// <param name="Age">The development age that heads it; null if a year or a date does.</param>
internal sealed record HeadedColumn(TextColumn Column, double? Age);

/// <summary>A column of a triangle's origins or valuations, placed in time.</summary>
/// <param name="Months">By code: the months, from the year 0, at which each starts and ends. NaN for a blank.</param>
/// <param name="Labels">By code, written so that they sort by time.</param>
internal sealed partial record TriangleTimes((double Start, double End)[] Months, string[] Labels, bool AreYears)
{
    private const int MonthsInYear = 12;
    private const int MiddleOfMonth = 15;

    /// <exception cref="InputException">A cell is no period.</exception>
    public static TriangleTimes OfPeriods(RawTable table, TextColumn column, Calculation calculation)
    {
        var periods = PeriodColumn.Read(table, column, calculation.Aside());
        var scheme = periods.Scheme;
        (double, double) Span(double number) =>
            double.IsNaN(number)
                ? (number, number)
                : (scheme.FirstMonth((int)number), scheme.FirstMonth((int)number) + scheme.Months);
        string Label(double number) =>
            double.IsNaN(number)
                ? Level.Empty
                : periods.Labels.GetValueOrDefault((int)number, scheme.Label((int)number));
        return new TriangleTimes(
            Array.ConvertAll(periods.NumberOfCode, Span),
            Array.ConvertAll(periods.NumberOfCode, Label),
            scheme.Months == MonthsInYear
        );
    }

    /// <summary>Periods, or dates, each of which stands for the nearest end of a month.</summary>
    /// <exception cref="InputException">A cell is neither.</exception>
    public static TriangleTimes OfValuations(RawTable table, TextColumn column, Calculation calculation)
    {
        if (PeriodCells.AreAllLabels(column) || !HoldsDays(table, column))
            return OfPeriods(table, column, calculation);
        static (double, double) NearestEnd(double day)
        {
            if (double.IsNaN(day))
                return (day, day);
            var date = DateOnly.FromDayNumber((int)day);
            double end = MonthsInYear * date.Year + date.Month - (date.Day < MiddleOfMonth ? 1 : 0);
            return (end - 1, end);
        }

        return new TriangleTimes(Array.ConvertAll(table.Days(column)[0], NearestEnd), [], AreYears: false);
    }

    /// <summary>
    /// The columns of a wide triangle that hold its amounts, with the age or valuation that heads each.
    /// </summary>
    /// <returns>
    /// Headings such as <c>12</c>, <c>24 months</c> and <c>Dev 3</c> give ages; years and dates give none.
    /// </returns>
    public static HeadedColumn[] HeadedColumns(IEnumerable<TextColumn> columns)
    {
        TextColumn[] all = [.. columns];
        var dated = Array.FindAll(all, column => Valuation().IsMatch(column.Name));
        var numbered = ColumnsByAge(all.Except(dated));
        return dated.Length > numbered.Length ? [.. dated.Select(column => new HeadedColumn(column, null))] : numbered;
    }

    /// <summary>
    /// By code, the ages of cells such as <c>12 months</c> or <c>Dev 3</c>; null for any other column.
    /// </summary>
    public static double[]? AgesInWords(TextColumn column)
    {
        Match[] cells =
        [
            .. Enumerable.Range(0, column.Distinct).Select(code => Numbered().Match(column.TextOfCode(code))),
        ];
        if (!cells.All(cell => cell.Success) || !cells.Any(cell => cell.Value.Any(char.IsLetter)))
            return null;

        // "6 months" beside "1 year" would be out of order.
        string UnitOf(Match cell) => string.Concat(cell.Value.Where(char.IsLetter)).ToUpperInvariant().TrimEnd('S');
        return cells.DistinctBy(UnitOf).Count() == 1 ? Array.ConvertAll(cells, AgeIn) : null;
    }

    /// <summary>The headings of some columns as a column of valuations, in the same order.</summary>
    public static TextColumn HeadingsOf(IEnumerable<TextColumn> columns)
    {
        var headings = new TextColumn("the headings");
        foreach (var column in columns)
            headings.Add(Valuation().Match(column.Name).Groups["time"].Value);
        return headings;
    }

    /// <summary>From the start of an origin to a valuation: in years if both are years, and else in months.</summary>
    public double AgeOf(int originCode, TriangleTimes valuations, int valuationCode)
    {
        double months = valuations.Months[valuationCode].End - Months[originCode].Start;
        return AreYears && valuations.AreYears ? months / MonthsInYear : months;
    }

    /// <summary>The largest set of numbered columns whose headings start with the same word.</summary>
    private static HeadedColumn[] ColumnsByAge(IEnumerable<TextColumn> columns)
    {
        var families = columns
            .Select(column => (Column: column, Heading: Numbered().Match(Plain(column.Name))))
            .Where(entry => entry.Heading.Success)
            .GroupBy(entry => entry.Heading.Groups["before"].Value.ToUpperInvariant());
        if (families.MaxBy(family => family.Count()) is not { } largest)
            return [];
        return [.. largest.Select(entry => new HeadedColumn(entry.Column, AgeIn(entry.Heading)))];
    }

    private static double AgeIn(Match numbered) =>
        double.Parse(numbered.Groups["age"].Value, CultureInfo.InvariantCulture);

    /// <summary>A heading that is a number, in whatever form a spreadsheet wrote it, as plain digits.</summary>
    private static string Plain(string heading) =>
        NumberText.Parse(heading) is { IsNumber: true, Currency: null, ByPoint: var age } && double.IsFinite(age)
            ? age.ToString(CultureInfo.InvariantCulture)
            : heading;

    /// <summary>Small numbers count periods, though a spreadsheet could read them as days.</summary>
    private static bool HoldsDays(RawTable table, TextColumn column) =>
        DateColumns.AreDates(table, column)
        && Enumerable.Range(0, column.Distinct).Any(code => column.TextOfCode(code).Length > 4);

    [GeneratedRegex(@"^(?<before>[\p{L} _.-]*?)(?<age>[0-9]{1,3}(\.[0-9]+)?)[\p{L} _.]*$")]
    private static partial Regex Numbered();

    // "2021", "X2021", "Paid 2021", "2021Q3", "Q3 2021", "Dec-2021", "2021-12-31", "31/12/2021".
    [GeneratedRegex(
        @"^(?<time>([QT][1-4]|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[ -]?(19|20)[0-9]{2})$"
            + @"|^[\p{L} _.]*(?<time>([0-9]{1,2}[/.-]){0,2}(19|20)[0-9]{2}([0-9QT :/.-]*))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Valuation();
}
