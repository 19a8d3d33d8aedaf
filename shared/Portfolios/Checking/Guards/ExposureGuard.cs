using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>Notices a column that looks like exposure in a table whose rows are each taken as a whole period.</summary>
internal static partial class ExposureGuard
{
    private const int SampleRows = 5_000;
    private const int FewestValues = 4;

    // Many policies run a whole year, and some run only a small part of one. Rates and coefficients do neither.
    private const double LeastShareOfWholeYears = 0.1;
    private const double LeastShareOfTwelveMonths = 0.4;
    private const double LeastShareOfShortTerms = 0.01;
    private const double LeastShareWithinAYear = 0.98;
    private const double ShortTerm = 0.3;
    private const double LongestYear = 1.01;

    // Whole numbers that pass this are more likely days on risk than years or months with the insurer.
    private const double LongestTenure = 150;

    public static void Check(PolicyRows policies, Calculation calculation)
    {
        var spec = policies.Spec;
        if (spec.Exposure.Length > 0 || policies.Dates is not null)
            return;
        if (policies.Source.TrySample(policies.Table.Raw, SampleRows, calculation) is not { } sample)
            return;
        string[] roles = [spec.Period, spec.Premium, .. policies.IdColumns, .. policies.ClaimColumns];
        TextColumn[] free = [.. sample.Columns.ExceptBy(roles.Select(Header.Key), column => Header.Key(column.Name))];
        var unit = policies.PeriodColumn?.Scheme.Unit ?? PeriodUnit.Year;
        string taken =
            $"No exposure is named, so each row is taken as one whole {(unit == PeriodUnit.Year ? "year" : "period")}";

        var likeliest = free.Where(column => LooksLikeExposure(column))
            .MaxBy(column => NameOfExposure().IsMatch(column.Name));
        var start = free.FirstOrDefault(column =>
            NameOfStart().IsMatch(column.Name) && DateColumns.AreDates(sample, column)
        );
        var end = free.FirstOrDefault(column =>
            NameOfEnd().IsMatch(column.Name) && column != start && DateColumns.AreDates(sample, column)
        );
        if (likeliest is not null)
            calculation.Warn(
                "exposure_not_named",
                $"{taken}, but column '{likeliest.Name}' looks like exposure. "
                    + "If it is, name it as policies.exposure, with its exposure_unit, and do not rate on it."
            );
        else if (start is not null && end is not null)
            calculation.Warn(
                "exposure_not_named",
                $"{taken}, but columns '{start.Name}' and '{end.Name}' look like dates of cover. "
                    + "If they are, name them as policies.start_date and end_date."
            );
    }

    [GeneratedRegex(
        @"expo(?!rt)|^exp(?:$|[_ ]|p?days)|duration|dur[ée]e|dauer|jahreseinheit|insured$|(earned|policy|risk|car|vehicle).?(years|days|months)|(days|months|years|time).?(on.?risk|at.?risk|in.?force|covered)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NameOfExposure();

    [GeneratedRegex(@"start|beg|from|incep|eff[e_]|d[ée]but|\bvon\b", RegexOptions.IgnoreCase)]
    private static partial Regex NameOfStart();

    [GeneratedRegex(@"end|to$|until|expir|fin\b|fin_|ablauf|\bbis\b", RegexOptions.IgnoreCase)]
    private static partial Regex NameOfEnd();

    private static bool LooksLikeExposure(TextColumn column)
    {
        if (!column.HoldsNumbers())
            return false;
        double[] byCode =
        [
            .. column.AsNumbers().Select(cell => double.IsNaN(cell.ByPoint) ? cell.ByComma : cell.ByPoint),
        ];
        double[] values = Array.FindAll(column.ByRow(byCode), value => !double.IsNaN(value));
        double Share(Func<double, bool> test) => (double)values.Count(test) / values.Length;
        if (IsTenure(column.Name, values))
            return false;
        if (NameOfExposure().IsMatch(column.Name) && !NameOfAmount().IsMatch(column.Name))
            return Share(value => value > 0) > 0.5 && values.Any(value => value != 1);
        if (values.Distinct().Count() < FewestValues || values.Min() < 0)
            return false;

        bool FitsYearOf(double year) =>
            Share(value => value <= LongestYear * year) > LeastShareWithinAYear
            && Share(value => value > 0 && value < ShortTerm * year) > LeastShareOfShortTerms
            && Share(value => Math.Abs(value - year) <= (LongestYear - 1) * year) > LeastShareOfWholeYears;

        // One calendar month in twelve is December, so months need more whole years to tell.
        bool areMonths =
            FitsYearOf(PeriodScheme.MonthsInYear)
            && Share(value => value == PeriodScheme.MonthsInYear) > LeastShareOfTwelveMonths;
        return FitsYearOf(1) || FitsYearOf(Day.InYear) || areMonths || AreWholeDaysOfAYear(values);
    }

    /// <summary>
    /// How long a policy has lasted is named much as its exposure is, but runs to many whole years or months, and does
    /// not stop at one year.
    /// </summary>
    private static bool IsTenure(string name, double[] values)
    {
        if (PlainNameOfExposure().IsMatch(name))
            return false;
        double longest = values.Max();
        bool stopsAtAYear =
            longest == PeriodScheme.MonthsInYear
            && values.CountBy(value => value).MaxBy(level => level.Value).Key == longest;
        bool countsYears = values.All(double.IsInteger) && longest is > 2 and < LongestTenure && !stopsAtAYear;
        return NameOfTenure().IsMatch(name) || countsYears;
    }

    [GeneratedRegex(@"expo(?!rt)|earned|risk|jahreseinheit|^insured$", RegexOptions.IgnoreCase)]
    private static partial Regex PlainNameOfExposure();

    [GeneratedRegex(@"tenure|senior|ancien|loyal|since|customer|client|licen|resid", RegexOptions.IgnoreCase)]
    private static partial Regex NameOfTenure();

    [GeneratedRegex(@"sum|value|amount", RegexOptions.IgnoreCase)]
    private static partial Regex NameOfAmount();

    /// <summary>Fractions such as 0.3039, which is 111 days of 365.25, are hardly anything but exposure.</summary>
    private static bool AreWholeDaysOfAYear(double[] values)
    {
        const int FewestFractions = 20;
        const double ToleranceInDays = 0.05;
        const double LeastShareOfWholeDays = 0.7;
        double[] fractions = [.. values.Where(value => value is > 0 and < 1).Distinct()];
        if (fractions.Length < FewestFractions || values.Max() > LongestYear)
            return false;
        static bool IsWhole(double days) => Math.Abs(days - Math.Round(days)) < ToleranceInDays;
        bool AreDaysOf(double year) =>
            fractions.Count(value => IsWhole(value * year)) > LeastShareOfWholeDays * fractions.Length;
        return AreDaysOf(365) || AreDaysOf(365.25) || AreDaysOf(366);
    }
}
