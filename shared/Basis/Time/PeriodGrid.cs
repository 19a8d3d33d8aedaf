namespace Ratewright.Bases;

/// <summary>A table's column of periods.</summary>
/// <param name="Numbers">By row.</param>
/// <param name="Labels">The table's own names for some periods.</param>
internal sealed record NamedPeriods(PeriodScheme Scheme, int[] Numbers, IReadOnlyDictionary<int, string>? Labels);

/// <summary>Names the periods of one scheme, and finds their days.</summary>
/// <param name="ShiftMonths">
/// How much later each starts than its number says: 6 if 2023/24 starts in July. Null if nothing tells.
/// </param>
internal sealed record PeriodGrid(PeriodScheme Scheme, IReadOnlyDictionary<int, string>? Labels, int? ShiftMonths)
{
    private const int MostPeriods = 10_000;

    /// <summary>Periods are the calendar's if no more than this share of the covers start outside their own.</summary>
    private const double StrayShare = 0.01;

    /// <summary>
    /// From this share of covers that run past their period's end, periods are those of underwriting.
    /// </summary>
    private const double ShareRunningOn = 0.01;

    public static PeriodGrid CalendarYears { get; } = new(PeriodScheme.Years, null, ShiftMonths: 0);

    /// <summary>The periods as their names alone place them.</summary>
    public static PeriodGrid Of(NamedPeriods named)
    {
        bool areDated = named.Numbers.Distinct().All(named.Scheme.IsDated);
        return new PeriodGrid(named.Scheme, named.Labels, areDated ? 0 : null);
    }

    /// <summary>The periods so placed that the most covers start within their own.</summary>
    /// <param name="policy">By row. A policy's later rows in a period may only carry on its term.</param>
    public static PeriodGrid Of(NamedPeriods named, CoverDates covers, int[] policy)
    {
        var asNamed = Of(named);
        int[] all = [.. Enumerable.Range(0, covers.Rows)];
        if (Placed(named, covers, all) == asNamed)
            return asNamed;
        var byStart = all.OrderBy(row => covers.Written(row).First);
        return Placed(named, covers, [.. byStart.DistinctBy(row => (policy[row], named.Numbers[row]))]);
    }

    private static PeriodGrid Placed(NamedPeriods named, CoverDates covers, int[] rows)
    {
        var scheme = named.Scheme;
        int MonthsLate(int row) =>
            (int)(Day.MonthOf(covers.Written(row).First) - scheme.FirstMonth(named.Numbers[row]));
        var startsByLateness = rows.CountBy(MonthsLate).ToDictionary();
        int StartsWithin(int shift) => Enumerable.Range(shift, scheme.Months).Sum(startsByLateness.GetValueOrDefault);

        int likeliest = startsByLateness.Keys.Order().MaxBy(StartsWithin);
        var asNamed = Of(named);
        bool namesHold =
            asNamed.ShiftMonths is not null && StartsWithin(likeliest) - StartsWithin(0) <= StrayShare * rows.Length;

        // Dates that are years from their periods are those of the policies' first terms, and place nothing.
        bool isFarOff = Math.Abs(likeliest) >= PeriodScheme.MonthsInYear && asNamed.ShiftMonths is not null;
        return namesHold || isFarOff ? asNamed : asNamed with { ShiftMonths = likeliest };
    }

    public DayRange? DaysOf(int number) =>
        ShiftMonths is { } shift
            ? DayRange.MonthsFrom(Day.FirstOfMonth(Scheme.FirstMonth(number) + shift), Scheme.Months)
            : null;

    public int OfDay(int day) => Scheme.OfMonth(Day.MonthOf(day) - ShiftMonths!.Value);

    /// <summary>Whether some covers run on past the end of their rows' periods.</summary>
    public bool AreOutlasted(CoverDates covers, int[] rowPeriods)
    {
        var lastDays = rowPeriods.Distinct().ToDictionary(number => number, number => DaysOf(number)!.Value.Last);
        int runningOn = Enumerable
            .Range(0, covers.Rows)
            .Count(row => covers.Written(row).Last > lastDays[rowPeriods[row]]);
        return runningOn >= ShareRunningOn * covers.Rows;
    }

    /// <summary>Every period from one to another.</summary>
    /// <exception cref="InputException">They are too many to be meant.</exception>
    public int[] Run(int first, int last)
    {
        List<int> numbers = [first];
        while (numbers[^1] < last)
        {
            Require.That(
                numbers.Count < MostPeriods,
                "claims.period",
                $"runs from {first} to {last}, which is over {MostPeriods:N0} {Scheme.Plural}"
            );
            numbers.Add(Scheme.Next(numbers[^1]));
        }

        return [.. numbers];
    }

    /// <summary>Accident periods, each of which counts for its days observed over its days.</summary>
    /// <param name="numbers">Rising.</param>
    public PeriodCalendar Observed(int[] numbers, DayRange window, int? valuationDay)
    {
        ExperiencePeriod Cut(ExperiencePeriod whole)
        {
            if (whole.Days is not { } days || days.Within(window) is not { Days: > 0 } seen || seen == days)
                return whole;
            double yearsADay = whole.Length / days.Days;
            double length = seen.Days * yearsADay;
            double start = whole.Middle - whole.Length / 2 + (seen.First - days.First) * yearsADay;
            return whole with { Length = length, Middle = start + length / 2, CutShort = valuationDay < days.Last };
        }

        return new PeriodCalendar([.. Whole(numbers).Select(Cut)]);
    }

    /// <summary>The periods, each at its full length.</summary>
    /// <param name="numbers">Rising.</param>
    public ExperiencePeriod[] Whole(int[] numbers)
    {
        ExperiencePeriod Describe(int number)
        {
            long monthsFromFirst = Scheme.FirstMonth(number) - Scheme.FirstMonth(numbers[0]);
            double start = (double)Scheme.FirstMonth(number) / PeriodScheme.MonthsInYear;
            return new ExperiencePeriod(
                number,
                Labels?.GetValueOrDefault(number) ?? Scheme.Label(number),
                Year: Scheme.YearOf(numbers[0]) + (int)(monthsFromFirst / PeriodScheme.MonthsInYear),
                Scheme.LengthInYears,
                Middle: start + Scheme.LengthInYears / 2
            )
            {
                Days = DaysOf(number),
            };
        }

        return Array.ConvertAll(numbers, Describe);
    }
}
