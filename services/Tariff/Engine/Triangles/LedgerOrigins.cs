namespace Ratewright.Tariff.Engine.Projections;

/// <summary>
/// The years of loss of a ledger's triangles: the portfolio's own years where it has such, and else the calendar's.
/// </summary>
internal sealed class LedgerOrigins
{
    private const int MostYears = 200;

    private readonly PeriodGrid _grid;
    private readonly int _firstYear;

    /// <exception cref="InputException">
    /// The ledger is too short, or does not tell where its last diagonal ends.
    /// </exception>
    public LedgerOrigins(Ledger ledger, ExperienceTimeline timeline)
    {
        var periods = timeline.ClaimPeriods.Calendar.Periods;
        bool areYears = periods[0].Days is { Days: >= 365 };
        int shift = areYears
            ? Day.MonthOf(periods[0].Days!.Value.First) - PeriodScheme.MonthsInYear * periods[0].Number
            : 0;
        var labels = areYears ? periods.ToDictionary(period => period.Number, period => period.Label) : null;
        _grid = new PeriodGrid(PeriodScheme.Years, labels, shift);

        // The latest year may have exposure, and no claim yet.
        int lastLoss = ledger.Cells.Max(cell => cell.LossDay);
        int lastOnRisk = Math.Min(ledger.ValuationDay, Math.Max(lastLoss, LastDayOfCover(timeline) ?? lastLoss));
        _firstYear = _grid.OfDay(ledger.Cells.Min(cell => cell.LossDay));
        Diagonals = _grid.OfDay(ledger.ValuationDay) - _firstYear + 1;
        Require.That(
            Diagonals is > 1 and <= MostYears,
            "from_claims",
            Diagonals > 1
                ? $"the ledger's losses go back {Diagonals:N0} years; leave out those with wrong dates by claims.where"
                : "the ledger has less than a year between its diagonals, so it shows no development"
        );

        int[] years = _grid.Run(_firstYear, _grid.OfDay(lastOnRisk));
        Labels = Array.ConvertAll(years, year => labels?.GetValueOrDefault(year) ?? $"{year}");
        Days = Array.ConvertAll(years, year => _grid.DaysOf(year)!.Value.Within(new DayRange(0, ledger.ValuationDay)));
        var lastYear = _grid.DaysOf(_grid.OfDay(ledger.ValuationDay))!.Value;
        LatestIsCut = years.Length == Diagonals && ledger.ValuationDay < lastYear.Last;
        double firstAge = Math.Round(
            PeriodScheme.MonthsInYear * (Day.InYears(ledger.ValuationDay + 1) - lastYear.Start),
            1
        );
        Ages =
        [
            .. Enumerable.Range(0, Diagonals).Select(age => Math.Round(firstAge + PeriodScheme.MonthsInYear * age, 1)),
        ];
        Check(ledger, timeline);
    }

    public string[] Labels { get; }

    /// <summary>By origin, its days up to the valuation date.</summary>
    public DayRange[] Days { get; }

    /// <summary>In months from an origin's start to each anniversary of the valuation date.</summary>
    public double[] Ages { get; }

    /// <summary>The anniversaries that the first origin has seen, with the valuation date itself.</summary>
    public int Diagonals { get; }

    /// <summary>The valuation date falls within the latest origin.</summary>
    public bool LatestIsCut { get; }

    public int Count => Labels.Length;

    /// <summary>The place of the origin that holds a day.</summary>
    public int Of(int day) => _grid.OfDay(day) - _firstYear;

    /// <summary>The month of its origin in which a day falls, from 0.</summary>
    public int MonthOf(int day) => Day.MonthOf(day) - Day.MonthOf(Days[Of(day)].First);

    /// <summary>The first day of a year that is numbered as the origins are.</summary>
    public int StartOf(int year) => _grid.DaysOf(year)!.Value.First;

    private static int? LastDayOfCover(ExperienceTimeline timeline) =>
        timeline.Covers?.Lasts.Max() ?? timeline.Periods.Calendar.Periods[^1].Days?.Last;

    private void Check(Ledger ledger, ExperienceTimeline timeline)
    {
        Require.That(
            ledger.IsValued || !(timeline.Window?.Last > ledger.ValuationDay),
            "from_claims",
            $"the ledger ends by {Day.Text(ledger.ValuationDay)}, before the experience does, so its last diagonal "
                + "may be short; set portfolio.valuation_date to the day of the extract"
        );
        bool needsDates =
            (LatestIsCut && timeline.ClaimPeriods.Calendar[0].Days is not { Days: < 365 })
            || timeline.Basis == ExperienceBasis.Underwriting;
        Require.That(
            ledger.DatesLosses || !needsDates,
            "from_claims",
            "needs claims.date, to tell which of the earlier years' losses are like those of the latest, unfinished one"
        );
    }
}
