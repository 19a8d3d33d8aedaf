namespace Ratewright.Bases;

/// <summary>
/// How many years some periods of underwriting count for: earned over written exposure, times the share of a whole
/// year's writings that has been made.
/// </summary>
/// <remarks>
/// Writings are seasonal, so months and quarters are measured together, in runs of twelve months. A January in which
/// half of the book renews is half a year's experience.
/// </remarks>
internal sealed class UnderwritingYears
{
    /// <summary>Where so many terms were due to start and none did, a year's writings are not all there.</summary>
    private const int StartsThatProveAGap = 20;

    /// <summary>So many prove it too, if the gap is over twice as long as any pause between starts.</summary>
    private const int StartsThatProveALongGap = 3;

    private readonly PeriodCalendar _whole;
    private readonly CoverDates _covers;
    private readonly int? _valuationDay;

    // By period.
    private readonly double[] _earned;
    private readonly double[] _written;

    /// <summary>By the day on which they start, the terms and their written exposure.</summary>
    private readonly SortedDictionary<int, Writings> _byStart = [];

    /// <param name="split">With every period at its full length.</param>
    /// <param name="termStarts">By row.</param>
    /// <param name="remainders">By row, the days of its term that no row shows.</param>
    public UnderwritingYears(
        PeriodSplit split,
        double[] exposure,
        int[] termStarts,
        Dictionary<int, int> remainders,
        int? valuationDay
    )
    {
        _whole = split.Calendar;
        _covers = split.Covers!;
        _valuationDay = valuationDay;

        double DaysWritten(int row) => _covers.Written(row).Days + remainders.GetValueOrDefault(row);
        double WrittenOn(int row) => exposure[row] * (DaysWritten(row) / _covers.Earned(row).Days);
        _earned = split.Sum(exposure.Length, row => exposure[row])!;
        _written = split.Sum(exposure.Length, WrittenOn)!;
        var byStart = Enumerable
            .Range(0, exposure.Length)
            .AggregateBy(
                row => termStarts[row],
                default(Writings),
                (sum, row) => sum + new Writings(1, WrittenOn(row))
            );
        foreach (var (day, writings) in byStart)
            _byStart[day] = writings;
    }

    private int FirstYear => _whole[0].Year;

    private int LastYear => _whole.Periods[^1].Year;

    private int FirstStart => _byStart.Keys.First();

    private int LastStart => _byStart.Keys.Last();

    /// <summary>The first start's anniversary in the last year.</summary>
    private int LastAnniversary => Day.AddMonths(FirstStart, PeriodScheme.MonthsInYear * (LastYear - FirstYear));

    /// <summary>Of the last year's periods.</summary>
    private int LastDayObserved => Math.Min(_valuationDay ?? int.MaxValue, _whole.Periods[^1].Days!.Value.Last);

    /// <summary>In days, between one start and the next.</summary>
    private int LongestPause =>
        _byStart.Keys.Zip(_byStart.Keys.Skip(1), (day, next) => next - day).DefaultIfEmpty(int.MaxValue).Max();

    private bool AreYears => _whole[0].Length == 1;

    public PeriodCalendar Calendar()
    {
        var places = Enumerable.Range(0, _whole.Count).GroupBy(place => _whole[place].Year);
        return new PeriodCalendar([.. places.SelectMany(year => Describe(year.Key, [.. year]))]);
    }

    /// <summary>The writings of the latest twelve months.</summary>
    public double YearlyExposure()
    {
        double written = WrittenIn(LastYear);
        if (LastDayOfWriting() is not { } lastDay)
            return written / ShareWritten(LastYear);
        var twelveMonths = DayRange.YearTo(lastDay);
        bool wereAllObserved = FirstYear < LastYear && twelveMonths.First >= DaysOf(FirstYear).First;
        return wereAllObserved ? YearOfWritingsTo(lastDay) : written / ShareWritten(LastYear);
    }

    private IEnumerable<ExperiencePeriod> Describe(int year, int[] places)
    {
        double earned = places.Sum(place => _earned[place]);
        double length = earned / WrittenIn(year) * ShareWritten(year);
        bool isWhole = length == 1 && places.Sum(place => _whole[place].Length) > 1 - 1e-9;
        foreach (int place in places)
        {
            var period = _whole[place];
            double shareEarned = AreYears ? length : _earned[place] / _written[place];
            bool coversAreCut = _earned[place] < _written[place] && _valuationDay is not null;
            yield return period with
            {
                Length = isWhole ? period.Length : length * _earned[place] / earned,
                Middle = period.Middle - period.Length * (1 - shareEarned) / 2,
                CutShort = coversAreCut || _valuationDay < period.Days!.Value.Last,
            };
        }
    }

    private DayRange DaysOf(int year) =>
        DayRange.YearFrom(Day.AddMonths(_whole[0].Days!.Value.First, PeriodScheme.MonthsInYear * (year - FirstYear)));

    private double WrittenIn(int year) => _written.Where((_, place) => _whole[place].Year == year).Sum();

    private Writings StartingIn(DayRange days) =>
        _byStart.Where(day => days.Contains(day.Key)).Aggregate(default(Writings), (sum, day) => sum + day.Value);

    /// <summary>The share of a whole year's writings that a year has.</summary>
    private double ShareWritten(int year)
    {
        if (year == FirstYear && StartsInMidYear())
            return Math.Min(1, WrittenIn(year) / FirstYearOfWritings());
        if (year < LastYear || LastDayOfWriting() is not { } lastDay)
            return 1;
        if (!(WrittenIn(year - 1) > 0))
            return ShareByDays(DaysOf(year), lastDay);

        // By the previous year's pattern, if that year is whole and had writings by the same date.
        var previous = DaysOf(year - 1);
        var bySameDate = previous with { Last = DayRange.YearTo(lastDay).First - 1 };
        double pattern = StartingIn(bySameDate).Exposure / StartingIn(previous).Exposure;
        bool previousIsWhole = year - 1 > FirstYear || !StartsInMidYear();
        return previousIsWhole && pattern > 0 ? pattern : Math.Min(1, WrittenIn(year) / YearOfWritingsTo(lastDay));
    }

    /// <summary>Covers that start on the year's first day are all there. The others come evenly.</summary>
    private double ShareByDays(DayRange year, int lastDay)
    {
        var soFar = year with { Last = lastDay };
        double written = WrittenIn(LastYear);
        double atOnce = StartingIn(year with { Last = year.First }).Exposure;
        if (!AreYears)
        {
            // A lone month whose covers start together is a book with one renewal date.
            bool renewsAtOnce = _whole.Count == 1 && 2 * _byStart.Values.Max(day => day.Exposure) > written;
            return renewsAtOnce ? 1 : soFar.End - soFar.Start;
        }

        double elapsed = (double)soFar.Days / year.Days;
        return written / (atOnce + (written - atOnce) / elapsed);
    }

    /// <summary>The second year writes terms in the months in which the first wrote none.</summary>
    private bool StartsInMidYear()
    {
        int firstDay = DaysOf(FirstYear).First;
        int lacking = StartsLackedByFirstYear();
        bool mayBeUnobserved = _covers.Bounds.First > firstDay;
        return (mayBeUnobserved && lacking > 0) || ProveAGap(lacking, gapDays: FirstStart - firstDay);
    }

    /// <param name="due">The terms that the neighbouring year starts in the same season.</param>
    private bool ProveAGap(int due, int gapDays) =>
        due >= StartsThatProveAGap
        || (due >= StartsThatProveALongGap && gapDays / 2 > LongestPause)
        || (due > 0 && WritesInWholeYears());

    private int StartsLackedByFirstYear()
    {
        int anniversary = Day.AddMonths(FirstStart, PeriodScheme.MonthsInYear);

        // Terms that expired on the eve of the observation are missing, however near the next ones began.
        int slack = _covers.Bounds.First > DaysOf(FirstYear).Last ? 0 : TermStarts.SlackDays;
        var unmatched = new DayRange(DaysOf(FirstYear).Last + 1, anniversary - slack - 1);
        return FirstYear < LastYear ? StartingIn(unmatched).Rows : 0;
    }

    /// <summary>The previous year's terms that started in the season after a day, as far as observed.</summary>
    private int StartsDueAfter(int day) =>
        StartingIn(
            new DayRange(
                Day.AddMonths(day, -PeriodScheme.MonthsInYear) + TermStarts.SlackDays + 1,
                Day.AddMonths(LastDayObserved, -PeriodScheme.MonthsInYear)
            )
        ).Rows;

    /// <summary>
    /// The last year writes only in the season that the first lacks, as in an extract from July to June. The two are
    /// then one year between them, however few their terms.
    /// </summary>
    private bool WritesInWholeYears()
    {
        bool stopsEarly = LastYear == FirstYear + 1 || StartsDueAfter(LastStart) > 0;
        return stopsEarly && LastStart < LastAnniversary - TermStarts.SlackDays && StartsLackedByFirstYear() > 0;
    }

    /// <returns>The day after which the latest year's writings are missing; null if they are all there.</returns>
    private int? LastDayOfWriting()
    {
        var year = DaysOf(LastYear);
        int lastObserved = LastDayObserved;

        // Where terms are few, or start only now and then, the pause before the anniversary is no sign of a stop.
        bool isUsualPause = LastAnniversary - LastStart - TermStarts.SlackDays <= LongestPause;
        if (WritesInWholeYears() && (isUsualPause || StartingIn(DayRange.YearTo(LastStart)).Rows < StartsThatProveAGap))
            return Math.Min(lastObserved, LastAnniversary - 1);

        // Where all terms start on the first of a month, the last start stands for its whole month.
        bool startMonthly = _byStart.Keys.All(day => day == Day.FirstOfMonth(Day.MonthOf(day)));
        int lastStart = startMonthly ? Math.Min(lastObserved, Day.AddMonths(LastStart, 1) - 1) : LastStart;
        int lastWritten = Math.Max(year.First, lastStart);
        if (ProveAGap(StartsDueAfter(lastWritten), gapDays: lastObserved - LastStart))
            return lastWritten;
        return lastObserved < year.Last ? lastObserved : null;
    }

    /// <summary>The writings of the twelve months to a day, or of the book's first twelve if it is younger.</summary>
    private double YearOfWritingsTo(int lastDay)
    {
        var twelveMonths = DayRange.YearTo(lastDay);
        bool isYounger = twelveMonths.First < FirstStart && StartsInMidYear();
        return isYounger ? FirstYearOfWritings() : StartingIn(twelveMonths).Exposure;
    }

    /// <summary>Months that are still to come are taken to write at the pace of the others.</summary>
    private double FirstYearOfWritings()
    {
        var twelveMonths = DayRange.YearFrom(FirstStart);
        int lastDay = LastDayOfWriting() ?? DaysOf(LastYear).Last;
        var observed = twelveMonths.Within(twelveMonths with { Last = lastDay });
        return StartingIn(twelveMonths).Exposure * twelveMonths.Days / observed.Days;
    }

    private readonly record struct Writings(int Rows, double Exposure)
    {
        public static Writings operator +(Writings left, Writings right) =>
            new(left.Rows + right.Rows, left.Exposure + right.Exposure);
    }
}
