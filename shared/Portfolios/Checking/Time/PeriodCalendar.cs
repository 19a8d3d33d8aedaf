using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Lists the periods of a portfolio, with their lengths and the years that they make up.</summary>
/// <param name="labels">The table's own names for some periods.</param>
internal sealed class PeriodCalendar(PeriodScheme scheme, IReadOnlyDictionary<int, string>? labels, int? valuationDay)
{
    private const int MostPeriods = 10_000;

    /// <summary>The periods in which the policies have exposure.</summary>
    public static Period[] OfPolicies(PolicyRows policies, UsedRows used, int? valuationDay)
    {
        var column = policies.PeriodColumn!;
        var isPresent = new bool[column.Cells.Distinct];
        for (int index = 0; index < used.Count; index++)
            isPresent[column.Cells.Codes[used[index]]] = true;

        int[] numbers =
        [
            .. column.NumberOfCode.Where((_, code) => isPresent[code]).Select(number => (int)number).Distinct().Order(),
        ];
        Dictionary<int, PeriodCovers> covers = [];
        if (valuationDay is not null && policies.Cover is { } cover)
        {
            var rows = Enumerable.Range(0, used.Count).Select(index => used[index]);
            var dated = rows.Where(row => !double.IsNaN(cover.First(row)));
            foreach (var period in dated.GroupBy(row => policies.Periods![row]))
                covers[period.Key] = new PeriodCovers(cover, [.. period]);
        }

        return new PeriodCalendar(column.Scheme, column.Labels, valuationDay).Describe(numbers, covers);
    }

    /// <summary>Every period from the first claim's to the last's, since those between had exposure too.</summary>
    public static Period[] OfClaims(ClaimRows claims, PolicyRows? policies, int? valuationDay)
    {
        int[] ofClaims = [.. claims.Table.RowsFor(Reason.Used).Select(claim => claims.Periods![claim])];
        if (ofClaims.Length == 0)
            return [];
        var scheme = claims.Scheme!;
        int last = ofClaims.Max();
        List<int> numbers = [ofClaims.Min()];
        while (numbers[^1] < last)
        {
            Require.That(
                numbers.Count < MostPeriods,
                "claims.period",
                $"runs from {numbers[0]} to {last}, which is over {MostPeriods:N0} {scheme.Plural}"
            );
            numbers.Add(scheme.Next(numbers[^1]));
        }

        numbers.RemoveAll(claims.ExcludedPeriods.Except(ofClaims).ToHashSet().Contains);
        var periods = new PeriodCalendar(scheme, claims.PeriodLabels, valuationDay).Describe([.. numbers], []);
        if (policies?.Cover is { } cover && scheme.Unit == PeriodUnit.Year && numbers.TrueForAll(scheme.IsDated))
            MarkPartlyCovered(periods, scheme, cover, [.. policies.Table.RowsFor(Reason.Used)]);
        return periods;
    }

    /// <summary>A book that does not start on 1 January has only a part of its first year, and of its last.</summary>
    private static void MarkPartlyCovered(Period[] years, PeriodScheme scheme, Cover cover, int[] rows)
    {
        const double LeastShareOfFullest = 0.75;
        double DaysAYear(Period year)
        {
            var (first, last) = scheme.Days(year.Number);
            return rows.Sum(row => cover.DaysWithin(row, first, last)) / year.Length;
        }

        double[] days = Array.ConvertAll(years, DaysAYear);
        foreach (var (year, own) in years.Zip(days))
            year.PartlyCovered = own < LeastShareOfFullest * days.Max();
    }

    /// <param name="covers">By period; empty without dates of cover, or without a valuation date.</param>
    private Period[] Describe(int[] numbers, Dictionary<int, PeriodCovers> covers) =>
        Array.ConvertAll(numbers, number => Describe(number, numbers[0], covers.GetValueOrDefault(number)));

    private Period Describe(int number, int firstNumber, PeriodCovers? covers)
    {
        double length = scheme.LengthInYears * ShareEarned(number, covers);
        long monthsFromFirst = scheme.FirstMonth(number) - scheme.FirstMonth(firstNumber);
        return new Period
        {
            Number = number,
            Label = labels?.GetValueOrDefault(number) ?? scheme.Label(number),
            Year = scheme.YearOf(firstNumber) + (int)(monthsFromFirst / PeriodScheme.MonthsInYear),
            Length = length,
            Middle = (double)scheme.FirstMonth(number) / PeriodScheme.MonthsInYear + length / 2,
            CutShort = length < scheme.LengthInYears || covers is { AreCut: true },
        };
    }

    /// <summary>The part of a period that lies up to the valuation date.</summary>
    private double ShareEarned(int number, PeriodCovers? covers)
    {
        if (valuationDay is not { } day)
            return 1;
        var (first, last) = scheme.Days(number);
        if (!scheme.IsDated(number) || first > day)
        {
            if (covers is null)
                return 1;
            first = covers.FirstDay;
            last = DateOnly.FromDayNumber((int)first).AddMonths(scheme.Months).DayNumber - 1;
        }

        double elapsed = Math.Min(1, (day - first + 1) / (last - first + 1));
        return covers?.ShareEarned(first, last, elapsed) ?? elapsed;
    }
}
