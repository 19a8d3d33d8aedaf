namespace Ratewright.Bases;

/// <summary>What a study says of the time observed.</summary>
/// <param name="From">The first day for which claims are known.</param>
/// <param name="ValuationDay">The last.</param>
internal sealed record ObservedSpan(int? From = null, int? ValuationDay = null, ExperienceBasis? Basis = null)
{
    public DayRange Bounds => new(From ?? DayRange.Always.First, ValuationDay ?? DayRange.Always.Last);

    /// <summary>The first period observed, where the study names it. It bounds periods that have no days.</summary>
    public PeriodText? FirstPeriod { get; init; }

    /// <summary>Likewise the last.</summary>
    public PeriodText? LastPeriod { get; init; }

    public bool IsBounded => Bounds != DayRange.Always || FirstPeriod is not null || LastPeriod is not null;

    /// <summary>The same, with each bound moved in to some days if it lies beyond them.</summary>
    public ObservedSpan Within(DayRange days) =>
        this with
        {
            From = days.First > Bounds.First ? days.First : From,
            ValuationDay = days.Last < Bounds.Last ? days.Last : ValuationDay,
        };

    /// <summary>Only the bounds that name a period and no day, for rows whose own dates meet the others.</summary>
    public ObservedSpan WithoutDays() =>
        new()
        {
            FirstPeriod = From is null ? FirstPeriod : null,
            LastPeriod = ValuationDay is null ? LastPeriod : null,
        };
}

/// <summary>What the policies' rows say of time. The arrays are empty for claims alone.</summary>
/// <param name="Policy">Each row's policy, numbered from 0.</param>
internal sealed record RowTimes(double[] Exposure, int[] Policy, NamedPeriods? Periods, CoverDates? Covers)
{
    /// <summary>Real extracts have a few rows of more than a year.</summary>
    private const double MostShareOfLongRows = 0.05;

    /// <summary>Given a row, the days of its policy's rows that start after the valuation date.</summary>
    public Func<int, IEnumerable<DayRange>> LaterRows { get; init; } = _ => [];

    /// <summary>The rows have neither dates nor periods, and are on risk for a year at most.</summary>
    public bool AreUndatedAndAnnual =>
        this is { Periods: null, Covers: null }
        && Exposure.Count(years => years > 1 + CoverDates.RoundingYears) < MostShareOfLongRows * Exposure.Length;
}

/// <summary>What the claims, with or without a cost, say of time.</summary>
/// <param name="Rows">Each claim's policy row; -1 without policies.</param>
/// <param name="Periods">By their own column, or else the calendar years of their dates.</param>
/// <param name="Days">Their dates of loss.</param>
internal sealed record ClaimTimes(int[] Rows, NamedPeriods? Periods, int[]? Days)
{
    /// <summary>The periods that the study leaves out by their names. They were not observed.</summary>
    public IReadOnlySet<int> ExcludedPeriods { get; init; } = new HashSet<int>();

    /// <summary>The days to which the study's conditions confine the claims.</summary>
    public DayRange KeptDays { get; init; } = DayRange.Always;
}

/// <summary>A timeline, with each claim's period on it.</summary>
/// <param name="LossPeriods">Null unless the timeline has periods of loss.</param>
internal sealed record PlacedClaims(ExperienceTimeline Timeline, int[] Periods, int[]? LossPeriods = null);

/// <summary>Decides the basis, the window and the periods from whatever the tables say of time.</summary>
internal sealed class TimelineBuilder(ObservedSpan observation, RowTimes rows, ClaimTimes claims)
{
    /// <summary>Annual policies without dates or periods are one year's, unless their losses show otherwise.</summary>
    private bool MayBeOneYear => rows.AreUndatedAndAnnual && observation.From is null;

    /// <exception cref="InputException">The basis asked for needs dates that the claims lack.</exception>
    public PlacedClaims Build()
    {
        if (rows.Covers is { } covers)
            return new DatedTimeline(observation, rows, covers, claims).Build();
        if (rows.Periods is { } named)
            return ByPoliciesPeriods(named);
        if (claims.Periods is { Numbers.Length: > 0 } ofClaims)
            return ByClaimsPeriods(ofClaims);
        var oneYear = new ExperienceTimeline(new PeriodSplit(PeriodCalendar.OneYear, RowPeriods: null, Covers: null));
        return new PlacedClaims(oneYear with { Basis = observation.Basis }, new int[claims.Rows.Length]);
    }

    /// <summary>The same periods, counting for one year between them.</summary>
    private static ExperienceTimeline AsOneYear(ExperienceTimeline timeline)
    {
        var calendar = timeline.Periods.Calendar;
        var parts = calendar.Periods.Select(part => part with { Length = part.Length / calendar.Years });
        return timeline with { Periods = timeline.Periods with { Calendar = new PeriodCalendar([.. parts]) } };
    }

    private PlacedClaims ByPoliciesPeriods(NamedPeriods named)
    {
        int[] numbers = [.. named.Numbers.Distinct().Order()];
        var timeline = Undated(PeriodGrid.Of(named), numbers, named.Numbers, observation.Bounds);
        int[] claimPeriods = Array.ConvertAll(claims.Rows, row => named.Numbers[row]);
        return new PlacedClaims(timeline with { NamedPeriods = named.Numbers }, claimPeriods);
    }

    /// <summary>Every period of the window counts, with or without a claim.</summary>
    private PlacedClaims ByClaimsPeriods(NamedPeriods named)
    {
        Require.That(
            observation.Basis != ExperienceBasis.Underwriting || claims.Days is null,
            "basis",
            "is underwriting, but dates of loss do not tell when the policies were written. Name those periods as "
                + "claims.period or policies.period, or name the dates of cover"
        );
        var grid = PeriodGrid.Of(named);
        if (MayBeOneYear && LossesOfOneYear.AcrossNewYear(claims.Days, observation.ValuationDay) is { } year)
        {
            int[] both = [grid.OfDay(year.First), grid.OfDay(year.Last)];
            return new PlacedClaims(AsOneYear(Undated(grid, both, rowPeriods: null, year)), named.Numbers);
        }

        var bounds = observation.Bounds.Within(claims.KeptDays);
        int first = named.Numbers.Min();
        int last = named.Numbers.Max();
        bool arePlaced = grid.ShiftMonths is not null;

        // A date takes in the fiscal periods that it reaches in whatever month their years begin.
        int? FiscalPeriodOf(int? day, int monthsLater) =>
            named.Scheme.IsFiscal && day is { } own ? named.Scheme.OfMonth(Day.MonthOf(own) + monthsLater) : null;
        int? firstUnplaced = observation.FirstPeriod?.In(named.Scheme)
            ?? FiscalPeriodOf(observation.From, PeriodScheme.MostFiscalShift);
        int? lastUnplaced = observation.LastPeriod?.In(named.Scheme)
            ?? FiscalPeriodOf(observation.ValuationDay, -PeriodScheme.MostFiscalShift);
        if (!arePlaced)
            first = Math.Min(first, firstUnplaced ?? first);
        else if (observation.From is not null)
            first = Math.Min(first, grid.OfDay(bounds.First));

        // Policies without dates may have expired long before their claims were valued.
        bool areAlone = rows.Exposure.Length == 0;
        if (areAlone && !arePlaced)
            last = Math.Max(last, lastUnplaced ?? last);
        else if (areAlone && observation.ValuationDay is not null)
            last = Math.Max(last, grid.OfDay(bounds.Last));

        var unobserved = claims.ExcludedPeriods.Except(named.Numbers);
        int[] numbers = [.. grid.Run(first, last).Except(unobserved)];
        var timeline = Undated(grid, numbers, rowPeriods: null, bounds);
        bool isOneYear = claims.Days is { } days && MayBeOneYear && LossesOfOneYear.AreOfOneUnderwritingYear(days);
        return new PlacedClaims(isOneYear ? AsOneYear(timeline) : timeline, named.Numbers);
    }

    private ExperienceTimeline Undated(PeriodGrid grid, int[] numbers, int[]? rowPeriods, DayRange bounds)
    {
        var basis = observation.Basis ?? ExperienceBasis.Accident;
        bool isUnderwriting = basis == ExperienceBasis.Underwriting;
        var calendar = isUnderwriting
            ? EvenWritings.Calendar(grid.Whole(numbers), observation.ValuationDay)
            : grid.Observed(numbers, bounds, observation.ValuationDay);

        DayRange? window = null;
        if (calendar[0].Days is { } first && calendar.Periods[^1].Days is { } last)
        {
            int lastOfCover = isUnderwriting ? DayRange.YearFrom(last.Last).Last : last.Last;
            window = new DayRange(first.First, lastOfCover).Within(bounds);
        }

        return new ExperienceTimeline(new PeriodSplit(calendar, rowPeriods, Covers: null))
        {
            Basis = basis,
            Window = window,
        };
    }
}
