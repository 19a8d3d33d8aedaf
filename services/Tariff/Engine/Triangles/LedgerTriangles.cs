namespace Ratewright.Tariff.Engine.Projections;

/// <summary>
/// Builds each peril's triangles from a ledger. Their diagonals fall on the anniversaries of the valuation date, so
/// the last is as long as the others.
/// </summary>
internal sealed class LedgerTriangles
{
    private readonly PricingBasis _basis;
    private readonly Ledger _ledger;
    private readonly Calculation _calculation;

    // By origin, the number of its first ages that the extract lacks, wholly or in part.
    private readonly int[] _agesUnobserved;

    /// <param name="firstValuation">The first year or day that the extract holds; empty if it is not given.</param>
    /// <exception cref="InputException">The portfolio has no ledger that triangles can be made of.</exception>
    public LedgerTriangles(PricingBasis basis, string firstValuation, Calculation calculation)
    {
        _basis = basis;
        _calculation = calculation;
        _ledger = basis.Recorded.Ledger
            ?? throw new InputException("from_claims", "needs a ledger: name the claims' transaction_date");
        Origins = new LedgerOrigins(_ledger, basis.Timeline);

        int firstDay = firstValuation.Length > 0 ? DayOf(firstValuation) : FindLateStart();
        int AgesUnobserved(DayRange days, int origin) =>
            days.First >= firstDay
                ? 0
                : Enumerable
                    .Range(0, Origins.Diagonals - origin)
                    .Count(yearsBack => _ledger.StartOf(PeriodScheme.MonthsInYear * (yearsBack + 1) - 1) < firstDay);
        _agesUnobserved = [.. Origins.Days.Select(AgesUnobserved)];
    }

    public LedgerOrigins Origins { get; }

    /// <summary>Those of amounts that can be built, the default last.</summary>
    /// <remarks>An extract that starts late shows neither when its old claims were reserved, nor all of them.</remarks>
    public TriangleMeasure[] AmountMeasures =>
        _ledger.HasReserves && !StartsLate ? [TriangleMeasure.Paid, TriangleMeasure.Incurred] : [TriangleMeasure.Paid];

    private bool StartsLate => _agesUnobserved.Any(ages => ages > 0);

    public static double ValueOf(LedgerCell cell, TriangleMeasure measure) =>
        measure switch
        {
            TriangleMeasure.Paid => cell.Paid,
            TriangleMeasure.Incurred => cell.Paid + cell.Reserved,
            TriangleMeasure.ReportedClaims => cell.Reported,
            _ => cell.WithCost,
        };

    /// <summary>The experience starts a month or more into the first origin.</summary>
    private bool StartsInMidYear => _basis.Timeline.Window?.First >= Day.AddMonths(Origins.Days[0].First, 1);

    public Triangle[] Build()
    {
        var timing = new LossTiming(Origins);
        bool coversAreUneven = _basis.Timeline.Covers is { } covers && timing.Differs(covers, _basis.Exposure);
        bool datesLosses = _ledger.Cells.Any(cell => Origins.MonthOf(cell.LossDay) > 0);
        if ((StartsInMidYear || coversAreUneven) && !datesLosses)
            _calculation.Warn(
                "first_year_runs_up",
                "The exposure falls later in some accident years than in others, as when a book opens in "
                    + $"{Origins.Labels[0]}, so their losses are younger at each age. Such a year's link ratios make "
                    + "the ultimate losses a few percent too high. Name claims.date, so that this is allowed for, or "
                    + "leave those links out by exclude."
            );

        // An extract that starts late lacks the claims that were settled before it, and so does not show their timing.
        bool isBookUneven = StartsInMidYear || coversAreUneven || timing.Differs(_ledger.Cells);
        IEnumerable<Triangle> Of(int peril)
        {
            LedgerCell[] cells = [.. _ledger.Cells.Where(cell => cell.Peril == peril)];
            bool isUneven = !StartsLate && (isBookUneven || timing.Differs(cells));
            return OfPeril(peril, cells, isUneven);
        }

        return [.. Enumerable.Range(0, _basis.Recorded.Perils.Count).SelectMany(Of)];
    }

    /// <param name="isUneven">The origins' losses fall at different times of their years.</param>
    private IEnumerable<Triangle> OfPeril(int peril, LedgerCell[] cells, bool isUneven)
    {
        string name = _basis.Recorded.Perils.Count > 1 ? _basis.Recorded.Perils[peril].Name : "";

        // An origin's first diagonal ends as far into it as the valuation date is into the latest.
        LedgerCell[] samePart = Array.FindAll(cells, cell =>
            AgeOf(cell.LossDay, _ledger.MonthsSince(cell.LossDay)) == 0
        );
        Triangle Of(LedgerCell[] some, TriangleMeasure measure) =>
            new(name, Origins.Ages, RowsOf(some, measure))
            {
                Measure = measure,
                ByMonth = isUneven ? new MonthsOfLoss(Origins, some, measure) : null,
            };
        Triangle TriangleOf(TriangleMeasure measure) =>
            Of(cells, measure) with
            {
                SamePart = Origins.LatestIsCut ? Of(samePart, measure) : null,
            };

        foreach (var measure in AmountMeasures)
            yield return TriangleOf(measure);
        if (!_ledger.HasReports || StartsLate)
            yield break;

        // A tariff counts the claims that have a cost. Some are reported long before that, and some close without one.
        var reported = TriangleOf(TriangleMeasure.ReportedClaims);
        var withCost = TriangleOf(TriangleMeasure.ClaimsWithCost);
        static IEnumerable<double> Totals(Triangle triangle) =>
            triangle.Rows.Concat(triangle.SamePart?.Rows ?? []).SelectMany(row => row.Totals);
        yield return reported;
        if (!Totals(withCost).SequenceEqual(Totals(reported)))
            yield return withCost;
    }

    private TriangleRow[] RowsOf(IEnumerable<LedgerCell> cells, TriangleMeasure measure)
    {
        double[][] increments = [.. Origins.Labels.Select((_, origin) => new double[Origins.Diagonals - origin])];
        foreach (var cell in cells)
            increments[Origins.Of(cell.LossDay)][AgeOf(cell.LossDay, cell.MonthsBack)] += ValueOf(cell, measure);
        return LateStart.Accumulate(Origins.Labels, increments, _agesUnobserved, _calculation);
    }

    /// <summary>The place among the ages of what was booked so many months back on a loss.</summary>
    private int AgeOf(int lossDay, int monthsBack) =>
        Math.Max(0, Origins.Diagonals - 1 - Origins.Of(lossDay) - monthsBack / PeriodScheme.MonthsInYear);

    private int DayOf(string firstValuation) =>
        int.TryParse(firstValuation, out int year) && PeriodScheme.IsCalendarYear(year)
            ? Origins.StartOf(year)
            : Day.Parse(firstValuation, "first_valuation");

    /// <summary>
    /// An extract starts late if it has losses from long before its first transaction, although its later losses are
    /// paid sooner than that.
    /// </summary>
    /// <returns>The start of that transaction's month; 0 if it does not.</returns>
    private int FindLateStart()
    {
        const int LongWait = 6;
        const int FewestWaiting = 10;
        const double LeastSharePaidSooner = 0.1;
        LedgerCell[] booked = [.. _ledger.Cells.Where(cell => cell.Paid != 0 || cell.Reserved != 0)];
        int firstMonth = booked.Max(cell => cell.MonthsBack);
        int MonthsOld(LedgerCell cell) => _ledger.MonthsSince(cell.LossDay);

        // Where a ledger is booked once a year, or a quarter, its first transactions stand for all that time.
        int[] months = [.. booked.Select(cell => cell.MonthsBack).Distinct().Order()];
        int step = months.Zip(months.Skip(1), (later, earlier) => earlier - later).DefaultIfEmpty(1).Min();
        firstMonth += step - 1;

        double waiting = _ledger
            .Cells.Where(cell => MonthsOld(cell) > firstMonth + LongWait)
            .Sum(cell => cell.Reported);
        LedgerCell[] later = Array.FindAll(booked, cell => MonthsOld(cell) <= firstMonth);
        double paidSooner = later
            .Where(cell => MonthsOld(cell) - cell.MonthsBack < LongWait + step)
            .Sum(cell => cell.Paid);
        if (waiting < FewestWaiting || paidSooner <= LeastSharePaidSooner * later.Sum(cell => cell.Paid))
            return 0;

        int firstDay = _ledger.StartOf(firstMonth);
        _calculation.Warn(
            "triangle_starts_late",
            $"The ledger has no transaction before {Day.Text(firstDay)}, but {waiting:N0} claims from long before, so "
                + "it is taken to start late, and the earlier payments are estimated. Claims that were settled by then "
                + "are missing, so those years' claims are too few and too large. To confirm this, set "
                + "first_valuation; "
                + "to do without those years, set portfolio.observed_from."
        );
        return firstDay;
    }
}
