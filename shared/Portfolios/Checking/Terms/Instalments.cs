using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// Premiums that are billed in equal monthly or quarterly parts, on rows whose exposure goes by days. February's part
/// is a twelfth of a year's premium, though its exposure is 28/365.
/// </summary>
/// <param name="years">By row, the exposure as written.</param>
/// <param name="dates">Null without dates of cover.</param>
/// <param name="periods">Null without a column of periods.</param>
internal sealed class Instalments(Func<int, double> years, RowDates? dates, PeriodColumn? periods)
{
    private const int RowsSampled = 2_000;
    private const int MonthsInQuarter = 3;
    private const int LongestQuarter = 92;

    /// <summary>In months. An exposure of 0.083 years is a twelfth, and one of 30 or 91 days is no such part.</summary>
    private const double RoundedTwelfth = 0.005;

    private readonly (double First, double Last)[]? _daysOfPeriods = periods
        is { IsOfCalendar: true, Scheme.Unit: PeriodUnit.Month or PeriodUnit.Quarter }
        ? periods.DaysOfCode()
        : null;

    /// <summary>They cannot if the exposure is given in months, or if each row is one whole period.</summary>
    public static bool MayDifferFromExposure(PolicyTable spec) =>
        spec.Exposure.Length > 0 ? spec.ExposureUnit != ExposureUnit.Months : spec.EndDate.Length > 0;

    /// <summary>They are if a policy's premium mostly stays the same from one row to a next of other length.</summary>
    public bool AreShown(CheckedTable table, RowKeys keys, Func<int, double> premium)
    {
        bool IsWhole(int row) => table.IsUsed(row) && premium(row) > 0 && Billed(row)?.Months is 1 or MonthsInQuarter;
        bool DifferInDaysAlone(int row, int next) =>
            Billed(row)!.Value.Months == Billed(next)!.Value.Months
            && Math.Abs(years(row) - years(next)) > 0.5 / Day.InYear;

        int pairs = 0;
        int equalPairs = 0;
        var sample = Enumerable.Range(0, table.Rows).Where(IsWhole).Take(RowsSampled);
        foreach (int key in sample.Select(row => keys[row]).Distinct())
        {
            int[] rows = [.. keys.RowsOf(key).Where(IsWhole).OrderBy(row => Span(row)?.First ?? 0)];
            foreach (var (row, next) in rows.Zip(rows.Skip(1)))
            {
                if (!DifferInDaysAlone(row, next))
                    continue;
                pairs++;
                equalPairs += premium(row) == premium(next) ? 1 : 0;
            }
        }

        return 2 * equalPairs > pairs;
    }

    /// <summary>Turns what each row was billed into what its days earn: times (days / 365) / (months / 12).</summary>
    public void EarnByDays(double[] premiums)
    {
        for (int row = 0; row < premiums.Length; row++)
        {
            if (Billed(row) is not var (days, months))
                continue;
            double exposureInMonths = Math.Abs(years(row)) * PeriodScheme.MonthsInYear;
            bool isExposureByMonths = double.IsInteger(months) && Math.Abs(exposureInMonths - months) < RoundedTwelfth;
            if (!isExposureByMonths)
                premiums[row] *= (days / Day.InYear) / (months / PeriodScheme.MonthsInYear);
        }
    }

    /// <summary>From the 10th to the 9th is one month. A broken month counts for its share of the calendar's.</summary>
    private static double MonthsFrom(int first, int dayAfter)
    {
        int whole = Day.MonthOf(dayAfter) - Day.MonthOf(first);
        bool areWhole = Day.AddMonths(first, whole) == dayAfter || Day.AddMonths(dayAfter, -whole) == first;
        return areWhole ? whole : (Day.InYears(dayAfter) - Day.InYears(first)) * PeriodScheme.MonthsInYear;
    }

    /// <returns>Null for a row that is longer than a quarter, or whose months cannot be told.</returns>
    private (double Days, double Months)? Billed(int row)
    {
        if (Span(row) is var (first, last))
        {
            double days = last - first + 1;
            return days is > 0 and <= LongestQuarter ? (days, MonthsFrom((int)first, (int)last + 1)) : null;
        }

        double daysOfExposure = Math.Abs(years(row)) * Day.InYear;
        return Math.Round(daysOfExposure) switch
        {
            >= 28 and <= 31 => (daysOfExposure, 1),
            >= 89 and <= LongestQuarter => (daysOfExposure, MonthsInQuarter),
            _ => null,
        };
    }

    /// <returns>A row's first and last day, by its dates or else by its period; null if neither tells.</returns>
    private (double First, double Last)? Span(int row) =>
        dates?.Written(row) ?? _daysOfPeriods?[periods!.Cells.Codes[row]];
}
