namespace Ratewright.Bases;

/// <summary>The timeline of a portfolio that has dates of cover, with or without a column of periods.</summary>
internal sealed class DatedTimeline(ObservedSpan observation, RowTimes rows, CoverDates covers, ClaimTimes claims)
{
    /// <summary>
    /// A longer cover is several terms, or a policy's whole life, and so of no one underwriting year.
    /// </summary>
    private const int LongestTermDays = 550;

    /// <summary>A year with less than this share of the fullest year's exposure is one of run-up or run-off.</summary>
    private const double LeastShareOfFullest = 0.75;

    /// <summary>A book that ends with less than this share of its policies in force has been left to run off.</summary>
    private const double RunOffShare = 0.5;

    private readonly PeriodGrid _grid = rows.Periods is { } named
        ? PeriodGrid.Of(named, covers, rows.Policy)
        : PeriodGrid.CalendarYears;

    private IEnumerable<int> AllRows => Enumerable.Range(0, covers.Rows);

    public PlacedClaims Build()
    {
        int[] rowPeriods = rows.Periods?.Numbers ?? [.. AllRows.Select(row => _grid.OfDay(covers.Earned(row).First))];
        bool coversRunOn = _grid.AreOutlasted(covers, rowPeriods);
        bool followsTerms = coversRunOn && (rows.Periods is not null || !CoversAreLong());
        var basis = observation.Basis ?? (followsTerms ? ExperienceBasis.Underwriting : ExperienceBasis.Accident);

        PlacedClaims placed;
        if (basis == ExperienceBasis.Underwriting)
            placed = ByUnderwritingPeriod();
        else if (coversRunOn)
            placed = ByPeriodOfLoss();
        else
            placed = OnRows(Observed(_grid, [.. rowPeriods.Distinct().Order()]), rowPeriods);

        var timeline = placed.Timeline with
        {
            Basis = basis,
            Window = covers.Window,
            NamedPeriods = rows.Periods?.Numbers,
            YearlyExposure = placed.Timeline.YearlyExposure ?? ExposureBeforeRunOff(),
        };
        placed = placed with { Timeline = timeline };
        bool namesNeither = rows.Periods is null && observation.Basis is null;
        return namesNeither && claims.Periods is { } ofLoss ? WithLossPeriods(placed, ofLoss) : placed;
    }

    private bool CoversAreLong()
    {
        double onLongCovers = AllRows
            .Where(row => covers.Earned(row).Days > LongestTermDays)
            .Sum(row => rows.Exposure[row]);
        return onLongCovers > rows.Exposure.Total() / 2;
    }

    private PeriodCalendar Observed(PeriodGrid grid, int[] numbers) =>
        grid.Observed(numbers, covers.Window, observation.ValuationDay);

    /// <summary>Each row lies in one period, and its claims with it.</summary>
    private PlacedClaims OnRows(PeriodCalendar calendar, int[] rowPeriods) =>
        new(
            new ExperienceTimeline(new PeriodSplit(calendar, rowPeriods, covers)),
            Array.ConvertAll(claims.Rows, row => rowPeriods[row])
        );

    private PlacedClaims ByUnderwritingPeriod()
    {
        var periods = new UnderwritingPeriods(_grid, rows, covers, observation.ValuationDay);
        var placed = OnRows(periods.Calendar(), periods.RowPeriods);
        return placed with { Timeline = placed.Timeline with { YearlyExposure = periods.YearlyExposure() } };
    }

    /// <summary>A row's exposure is shared among the periods in which it is earned.</summary>
    private PlacedClaims ByPeriodOfLoss()
    {
        var (grid, lossPeriods) = PeriodsOfLoss();
        if (lossPeriods is null)
        {
            Require.That(
                observation.Basis is null,
                "basis",
                "is accident, but the covers run on from one period into the next, and nothing tells in which a claim "
                    + "occurred. Name claims.date, or take the underwriting basis"
            );
            var whole = ExperiencePeriod.WholeYear(0) with { Length = covers.Window.Days / Day.InYear };
            var asOnePeriod = new PeriodSplit(new PeriodCalendar([whole]), RowPeriods: null, covers);
            return new PlacedClaims(new ExperienceTimeline(asOnePeriod), new int[claims.Rows.Length]);
        }

        int[] numbers = grid.Run(grid.OfDay(covers.Window.First), grid.OfDay(covers.Window.Last));
        var split = new PeriodSplit(Observed(grid, numbers), RowPeriods: null, covers);
        double[] exposure = split.Sum(covers.Rows, row => rows.Exposure[row])!;
        var calendar = WithExposure(split.Calendar, exposure);

        // A claim that is dated outside all cover goes to the nearest period that has any.
        int[] claimPeriods = Array.ConvertAll(lossPeriods, number => calendar[calendar.NearestPlace(number)].Number);
        return new PlacedClaims(new ExperienceTimeline(split with { Calendar = calendar }), claimPeriods);
    }

    /// <returns>No periods if the claims do not tell them.</returns>
    private (PeriodGrid Grid, int[]? Numbers) PeriodsOfLoss()
    {
        if (claims.Days is { } days)
            return (_grid, Array.ConvertAll(days, _grid.OfDay));
        if (rows.Periods is null && claims.Periods is { } own && PeriodGrid.Of(own) is { ShiftMonths: not null } grid)
            return (grid, own.Numbers);
        return (_grid, claims.Rows.Length == 0 ? [] : null);
    }

    /// <summary>Leaves out the periods without exposure, and marks the years that have little.</summary>
    private static PeriodCalendar WithExposure(PeriodCalendar calendar, double[] exposure)
    {
        var covered = calendar
            .Periods.Zip(exposure, (period, years) => (Period: period, Policies: years / period.Length))
            .Where(entry => entry.Policies > 0)
            .ToArray();
        double fullest = covered.Max(entry => entry.Policies);
        bool areYears = covered.All(entry => entry.Period.Number == entry.Period.Year);
        return new PeriodCalendar([
            .. covered.Select(entry =>
                entry.Period with
                {
                    PartlyCovered = areYears && entry.Policies < LeastShareOfFullest * fullest,
                }
            ),
        ]);
    }

    /// <returns>The policies in force before the book was left to run off; null if it was not.</returns>
    private double? ExposureBeforeRunOff()
    {
        double InForceOn(int day) => ReviewedRows.InForce(covers, rows.Exposure, rows.Policy, day).Years.Sum();

        double before = InForceOn(InForceDays.BeforeRunOff(covers, rows.Policy));
        return InForceOn(covers.Window.Last) < RunOffShare * before ? before : null;
    }

    private PlacedClaims WithLossPeriods(PlacedClaims placed, NamedPeriods ofLoss)
    {
        var grid = PeriodGrid.Of(ofLoss);
        int[] ends = grid.ShiftMonths is null ? [] : [grid.OfDay(covers.Window.First), grid.OfDay(covers.Window.Last)];
        int[] seen = [.. ofLoss.Numbers.Union(ends)];
        if (seen.Length == 0)
            return placed;

        // The years in which covers of underwriting years begin and run off are whole years of loss.
        var window = placed.Timeline.Basis == ExperienceBasis.Accident ? covers.Window : observation.Bounds;
        var calendar = grid.Observed(grid.Run(seen.Min(), seen.Max()), window, observation.ValuationDay);
        var lossPeriods = new PeriodSplit(calendar, RowPeriods: null, covers);
        return placed with
        {
            Timeline = placed.Timeline with { LossPeriods = lossPeriods },
            LossPeriods = ofLoss.Numbers,
        };
    }
}
