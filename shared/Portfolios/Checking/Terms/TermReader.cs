using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Each row's time on risk.</summary>
/// <param name="Years">
/// The exposure that was observed; NaN where a cell is missing, and negative for a cancellation.
/// </param>
/// <param name="SharesObserved">The part of the row's premium that goes with it; null if all does.</param>
internal sealed record TimeOnRows(double[] Years, double[]? SharesObserved);

/// <summary>
/// Reads when a table's policies are on risk. A study and a file to be quoted both go through it, so that a row means
/// the same in each.
/// </summary>
internal sealed class TermReader(CheckedTable table, PolicyTable spec, Calculation calculation)
{
    private const double LargestExposure = 1e12;

    private RawTable Raw => table.Raw;

    /// <summary>Exposures in months are often whole ones.</summary>
    private double RoundingYears =>
        spec.ExposureUnit == ExposureUnit.Months ? 1.0 / PeriodScheme.MonthsInYear : CoverDates.RoundingYears;

    /// <summary>The columns that the settings name for the exposure.</summary>
    /// <exception cref="InputException">The settings contradict each other.</exception>
    public static WantedColumn[] ExposureColumns(PolicyTable spec)
    {
        bool hasStart = spec.StartDate.Length > 0;
        bool hasEnd = spec.EndDate.Length > 0;
        bool hasColumn = spec.Exposure.Length > 0;
        Require.That(hasStart == hasEnd, "policies.end_date", "start_date and end_date go together");
        Require.That(
            spec.ExposureUnit == ExposureUnit.Unspecified || hasColumn,
            "policies.exposure_unit",
            "needs a column of exposure"
        );
        if (hasColumn)
            return [new(spec.Exposure, Summed: true)];
        return hasStart ? [new(spec.StartDate), new(spec.EndDate)] : [];
    }

    /// <param name="expected">
    /// The scheme of the study's own periods, which settles what a few cells leave in doubt.
    /// </param>
    /// <returns>Null if the settings name no such column.</returns>
    public PeriodColumn? Periods(PeriodScheme? expected = null) =>
        spec.Period.Length > 0
            ? table.Read(() => PeriodColumn.Read(Raw, Raw[spec.Period], calculation, expected), spec.Period)
            : null;

    /// <param name="keys">Null without ids.</param>
    /// <param name="spanTerms">The dates are known to be those of whole terms, on rows by period.</param>
    /// <returns>Null if the settings name no dates.</returns>
    public RowDates? Dates(ObservedSpan observation, PeriodColumn? periods, RowKeys? keys, bool spanTerms = false)
    {
        if (spec.EndDate.Length == 0)
            return null;
        var dates = table.Read(() => new RowDates(Raw, spec, observation, calculation), spec.StartDate, spec.EndDate);
        if (periods is not { Scheme.IsFiscal: false })
            return dates;

        // An extract by calendar period may repeat a term's dates on each of its rows, as a wide table does.
        var daysOfCode = periods.DaysOfCode();
        (double, double) PeriodOf(int row) => daysOfCode[periods.Cells.Codes[row]];
        var repeats = new RepeatedDates(dates, PeriodOf, table.Rows);
        bool ExposureIsOfPeriods() =>
            !repeats.AreByUnderwritingPeriod()
            && GivenIfReadable() is { } years
            && Beside(dates, years).IsOfPeriods(PeriodOf, observation.Bounds.Last);
        bool areRepeated = periods.IsOfCalendar && (spanTerms || WideTable.Of(spec)?.Has(spec.StartDate) == false);
        if (areRepeated || (spec.Exposure.Length > 0 ? ExposureIsOfPeriods() : repeats.AreShownBy(keys)))
            dates.ConfineTo(PeriodOf);
        return dates;
    }

    /// <summary>Confines some dates to the days of the extract, if the column of exposure shows those.</summary>
    /// <param name="keys">Null without ids.</param>
    public void FindExtract(RowDates dates, RowKeys? keys)
    {
        if (spec.Exposure.Length == 0 || GivenIfReadable() is not { } years)
            return;
        double roundingDays = RoundingYears * Day.InYear;
        var terms = GivenTerm.Sample(table, keys, dates, years);
        double share = InsuredShare.Of(terms, dates.Observation.Bounds, roundingDays);
        var inFull = Array.ConvertAll(terms, term => term with { Days = term.Days / share });
        var days = new ExtractDays(inFull, dates.Observation.Bounds, roundingDays / share);
        var extract = days.Find();
        new ExtractWarnings(spec.Exposure, calculation).Warn(dates.Observation.Bounds, extract, days.FindPossible());
        dates.ConfineToExtract(extract, share);
    }

    /// <summary>From the column of exposure, or else from the dates, or else one whole period a row.</summary>
    /// <param name="observation">What cuts such periods. Dates have their own.</param>
    public TimeOnRows Time(
        PeriodColumn? periods,
        RowDates? dates,
        ObservedSpan? observation = null,
        RowKeys? keys = null
    )
    {
        double[] ByRow(Func<int, double> figure) => [.. Enumerable.Range(0, table.Rows).Select(figure)];

        if (spec.Exposure.Length > 0)
        {
            double[] given = table.Read(Given, spec.Exposure);
            double[]? shares = dates is null ? null : Beside(dates, given).SharesObserved(keys);
            return new TimeOnRows(shares is null ? given : ByRow(row => given[row] * shares[row]), shares);
        }

        if (dates is not null)
            return new TimeOnRows(
                ByRow(row => dates.Days(row) / Day.InYear),
                ByRow(row => dates.Days(row) > 0 ? dates.Days(row) / dates.DaysWritten(row) : 1)
            );
        return OfWholePeriods(periods, observation ?? new ObservedSpan());
    }

    /// <returns>A row's first day on risk, by its dates or else by its period; null if neither tells.</returns>
    public static Func<int, double>? FirstDay(PeriodColumn? periods, RowDates? dates)
    {
        if (dates is not null)
            return dates.Start;
        var days = periods?.DaysOfCode();
        if (days is null || days.All(period => double.IsNaN(period.First)))
            return null;
        return row => days[periods!.Cells.Codes[row]].First;
    }

    /// <summary>
    /// A row is on risk throughout its accident period, or for a year from its period of underwriting.
    /// </summary>
    private TimeOnRows OfWholePeriods(PeriodColumn? periods, ObservedSpan observation)
    {
        bool isUnderwriting = observation.Basis == Bases.ExperienceBasis.Underwriting;
        double whole = periods is null || isUnderwriting ? 1 : periods.Scheme.LengthInYears;
        if (periods is not { IsOfCalendar: true } || observation.Bounds == DayRange.Always)
        {
            var years = new double[table.Rows];
            Array.Fill(years, whole);
            return new TimeOnRows(years, SharesObserved: null);
        }

        double ShareObserved((double First, double Last) period)
        {
            if (double.IsNaN(period.First))
                return 1;
            var days = new DayRange((int)period.First, (int)period.Last);
            var observed = days.Within(observation.Bounds);
            if (observed.Days == 0)
                return 1;
            return isUnderwriting
                ? EvenWritings.ShareEarned(days, observation.ValuationDay)
                : (double)observed.Days / days.Days;
        }

        double[] shares = periods.Cells.ByRow(Array.ConvertAll(periods.DaysOfCode(), ShareObserved));
        return new TimeOnRows(Array.ConvertAll(shares, share => whole * share), shares);
    }

    private GivenExposure Beside(RowDates dates, double[] years)
    {
        double share = dates.ShareInsured;
        double[] ofWholeVehicles = share == 1 ? years : Array.ConvertAll(years, own => own / share);
        return new GivenExposure(ofWholeVehicles, dates, RoundingYears / share);
    }

    /// <summary>A bad cell is reported later, once it is known whether its row is wanted.</summary>
    private double[]? GivenIfReadable()
    {
        try
        {
            return table.Read(Given, spec.Exposure);
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>The column of exposure in years by row, cancellations included.</summary>
    private double[] Given()
    {
        var column = Raw[spec.Exposure];
        double[] values = Raw.Numbers(column);
        int tooLarge = Array.FindIndex(values, value => Math.Abs(value) > LargestExposure);
        if (tooLarge >= 0)
            throw Raw.FaultOfCell(column, tooLarge, "is too large for an exposure");
        double perYear = spec.ExposureUnit switch
        {
            ExposureUnit.Months => PeriodScheme.MonthsInYear,
            ExposureUnit.Days => Day.InYear,
            _ => 1,
        };
        return column.ByRow(Array.ConvertAll(values, value => value / perYear));
    }
}
