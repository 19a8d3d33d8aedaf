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
        Dictionary<int, double> firstDays = [];
        HashSet<int> cut = [];
        for (int index = 0; index < used.Count; index++)
        {
            int row = used[index];
            isPresent[column.Cells.Codes[row]] = true;
            if (valuationDay is null || policies.Cover is not { } cover)
                continue;
            int number = policies.Periods![row];
            firstDays[number] = Math.Min(cover.First(row), firstDays.GetValueOrDefault(number, double.MaxValue));
            if (cover.IsCut(row))
                cut.Add(number);
        }

        int[] numbers =
        [
            .. column.NumberOfCode.Where((_, code) => isPresent[code]).Select(number => (int)number).Distinct().Order(),
        ];
        var periods = new PeriodCalendar(column.Scheme, column.Labels, valuationDay).Describe(numbers, firstDays);
        foreach (var period in periods)
            period.CutShort |= cut.Contains(period.Number);
        return periods;
    }

    /// <summary>Every period from the first claim's to the last's, since those between had exposure too.</summary>
    public static Period[] OfClaims(ClaimRows claims, int? valuationDay)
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

        return new PeriodCalendar(scheme, claims.PeriodLabels, valuationDay).Describe([.. numbers], []);
    }

    /// <param name="firstDays">
    /// The earliest start of cover in each period, which shows when a fiscal year began.
    /// </param>
    private Period[] Describe(int[] numbers, Dictionary<int, double> firstDays) => Array.ConvertAll(numbers, number =>
        {
            double length = scheme.LengthInYears * ShareElapsed(number, firstDays);
            long monthsFromFirst = scheme.FirstMonth(number) - scheme.FirstMonth(numbers[0]);
            return new Period
            {
                Number = number,
                Label = labels?.GetValueOrDefault(number) ?? scheme.Label(number),
                Year = scheme.YearOf(numbers[0]) + (int)(monthsFromFirst / PeriodScheme.MonthsInYear),
                Length = length,
                Middle = (double)scheme.FirstMonth(number) / PeriodScheme.MonthsInYear + length / 2,
                CutShort = length < scheme.LengthInYears,
            };
        });

    /// <summary>The part of a period that lies up to the valuation date.</summary>
    private double ShareElapsed(int number, Dictionary<int, double> firstDays)
    {
        if (valuationDay is not { } day)
            return 1;
        var (first, last) = scheme.Days(number);
        if (!scheme.IsDated(number) || first > day)
        {
            if (!firstDays.TryGetValue(number, out first))
                return 1;
            last = DateOnly.FromDayNumber((int)first).AddMonths(scheme.Months).DayNumber - 1;
        }

        return Math.Min(1, (day - first + 1) / (last - first + 1));
    }
}
