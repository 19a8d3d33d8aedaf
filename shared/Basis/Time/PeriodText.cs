using System.Text.RegularExpressions;

namespace Ratewright.Bases;

/// <summary>
/// The periods that one cell may name, each by its number. 2011-12 is a month or a year: its column decides.
/// </summary>
internal sealed partial record PeriodText
{
    public static PeriodText Missing { get; } = new() { IsMissing = true };

    public bool IsMissing { get; private init; }

    /// <summary>Any whole number, 0 or more.</summary>
    public int? Number { get; private init; }

    /// <summary>A year with a label, such as 2023/24 or FY2023.</summary>
    public int? LabelledYear { get; private init; }

    /// <summary>The label says that the year is not the calendar's.</summary>
    public bool IsFiscal { get; private init; }

    public int? HalfYear { get; private init; }

    public int? Quarter { get; private init; }

    public int? Month { get; private init; }

    public static PeriodText OfNumber(int number) => OfLabel($"{number}") with { Number = number };

    /// <summary>The length that most cells fit. Any whole number fits a year, so that is the last resort.</summary>
    /// <param name="other">The scheme of the table that theirs is joined to, which settles what is in doubt.</param>
    public static PeriodUnit LikeliestUnit(PeriodText[] cells, PeriodScheme? other)
    {
        // 2010-11 and 2011-12 are more likely two years than two months thirteen months apart.
        bool allSpanTwoYears = cells.All(cell => cell.LabelledYear is not null);
        bool yearsAreLikelier = other is null
            ? cells.DistinctBy(cell => cell.LabelledYear).Count() > 1
            : other.Unit == PeriodUnit.Year && other.IsFiscal;
        if (allSpanTwoYears && yearsAreLikelier)
            return PeriodUnit.Year;
        PeriodUnit[] shorter = [PeriodUnit.Month, PeriodUnit.Quarter, PeriodUnit.HalfYear];
        bool FitsMost(PeriodUnit unit) => 2 * cells.Count(cell => cell.In(unit) is not null) > cells.Length;
        return shorter.FirstOrDefault(FitsMost, PeriodUnit.Year);
    }

    /// <returns>Null if the cell names no period of that length.</returns>
    public int? In(PeriodUnit unit) =>
        unit switch
        {
            PeriodUnit.Month => Month,
            PeriodUnit.Quarter => Quarter,
            PeriodUnit.HalfYear => HalfYear,
            _ => LabelledYear ?? Number,
        };

    /// <summary>The same, read as a column of some scheme writes its periods.</summary>
    public int? In(PeriodScheme scheme) => TwoDigitYears.Read(this, scheme).In(scheme.Unit);

    /// <summary>The cell alone as a period of the calendar, of a given length where it can be that.</summary>
    public (PeriodScheme Scheme, int Number)? AsBound(PeriodUnit? preferred)
    {
        PeriodUnit?[] units = [preferred, PeriodUnit.Month, PeriodUnit.Quarter, PeriodUnit.HalfYear, PeriodUnit.Year];
        foreach (var scheme in units.OfType<PeriodUnit>().Select(unit => new PeriodScheme(unit)))
        {
            if (In(scheme.Unit) is { } number && scheme.IsDated(number))
                return (scheme, number);
        }

        return null;
    }

    public static PeriodText OfLabel(string text)
    {
        var span = TwoYears().Match(text);
        bool spansTwoYears = span.Success && (YearIn(span) + 1) % 100 == int.Parse(span.Groups["next"].Value) % 100;
        int? prefixedYear = PrefixedYear().Match(text) is { Success: true } prefixed ? YearIn(prefixed) : null;
        var part = PartOfYear().Match(text);
        bool isHalf = part.Groups["half"].Success;
        var month = YearAndMonth().Match(text);
        return new PeriodText
        {
            LabelledYear = spansTwoYears ? YearIn(span) : prefixedYear,
            IsFiscal = spansTwoYears || FiscalPrefix().IsMatch(text),
            HalfYear = isHalf ? Numbered(PeriodUnit.HalfYear, part) : null,
            Quarter = isHalf ? null : Numbered(PeriodUnit.Quarter, part),
            Month = Numbered(PeriodUnit.Month, month),
        };
    }

    private static int? YearIn(Match match)
    {
        int year = Day.FullYear(match.Groups["year"].Value);
        return PeriodScheme.IsCalendarYear(year) ? year : null;
    }

    private static int? Numbered(PeriodUnit unit, Match match)
    {
        if (!match.Success || YearIn(match) is not { } year)
            return null;
        int? index = match.Groups["name"].Success
            ? MonthNames.Find(match.Groups["name"].Value)
            : int.Parse(match.Groups["index"].Value);
        return index >= 1 && index * (int)unit <= PeriodScheme.MonthsInYear
            ? new PeriodScheme(unit).Number(year, index.Value)
            : null;
    }

    // "2023/24", "FY 2023-2024", "23/24", "202324".
    [GeneratedRegex(
        @"^(?:\p{L}{1,4}[ _-]?)?(?:(?<year>[0-9]{4}) ?[-/–_]? ?(?<next>[0-9]{4}|[0-9]{2})|(?<year>[0-9]{2})[-/–](?<next>[0-9]{2}))$"
    )]
    private static partial Regex TwoYears();

    // "FY2023", "UWY 2023", "FY23", "Year 2023", "GJ 2023", "2023 FY".
    [GeneratedRegex(
        @"^(?:(?:[A-Z]{0,2}[YJ]|Year|Jahr|Ann[ée]e|Ex(?:ercice)?)[ _'-]?(?<year>[0-9]{4}|[0-9]{2})|(?<year>[0-9]{4})[ _-]?[A-Z]{1,2}Y)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PrefixedYear();

    [GeneratedRegex(@"FY|^GJ|^WJ", RegexOptions.IgnoreCase)]
    private static partial Regex FiscalPrefix();

    // "2023Q1", "FY23 Q1", "T1 2023", "1Q23", "2023-H2", "20231".
    [GeneratedRegex(
        @"^(?:(?:FY ?)?(?<year>[0-9]{4}|[0-9]{2})[ _/.:-]*(?:Q|Qtr ?|T|(?<half>[HS]))0?(?<index>[1-4])"
            + @"|(?:(?:Q|Qtr ?|T|(?<half>[HS]))(?<index>[1-4])|(?<index>[1-4])(?:Q|T|(?<half>[HS])))[ _/.'-]*(?:FY ?)?(?<year>[0-9]{4}|[0-9]{2})"
            + @"|(?<year>[0-9]{4})(?<index>[1-4]))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PartOfYear();

    // "202301", "2023-01", "2023M1", "01/2023", "01/23", "Jan-23", "janv. 2023", "2023 Jan".
    [GeneratedRegex(
        @"^(?:(?<year>[0-9]{4})(?:[._]?(?<index>[0-9]{2})|(?:[-/]|[ _-]?M)(?<index>[0-9]{1,2})|[ /_-]?(?<name>\p{L}{3,})\.?)"
            + @"|(?<index>[0-9]{1,2})[-/.](?<year>[0-9]{4})|(?<index>[0-9]{2})/(?<year>[0-9]{2})"
            + @"|(?<name>\p{L}{3,})[ /.,'_-]*(?<year>[0-9]{4}|[0-9]{2}))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex YearAndMonth();
}
