using Ratewright.Tariff.V1;

namespace Ratewright.Portfolios;

/// <summary>The premiums that a table to be quoted was charged, and the time that they are for.</summary>
/// <param name="exposure">By row; null if the table lacks the columns from which the study took it.</param>
/// <param name="dates">Read only if they are needed, as are the periods. Either may be null.</param>
internal sealed class QuotedCharges(
    CheckedTable table,
    PolicyTerms terms,
    double[]? exposure,
    Func<RowDates?> dates,
    Func<PeriodColumn?> periods,
    Calculation calculation
)
{
    /// <summary>The study had no exposure, and each of its rows was one month, quarter or half-year.</summary>
    public bool RowsAreWholePeriods { get; init; }

    private bool RowsArePeriods => RowsAreWholePeriods || terms.RowsLieInPeriods;

    private RowDates? Dates => field ??= DatesIfReadable();

    /// <summary>By row. Without the study's exposure, the dates or the period may still tell.</summary>
    private Func<int, double>? Years => field ??= exposure is null ? ByDatesOrPeriods() : row => exposure[row];

    /// <summary>By row, the sum of some columns, with instalments as their days earn them.</summary>
    public double[] ForOwnTime(IReadOnlyList<string> columns)
    {
        double[] billed = CoverCells.AddUp(table, columns)!;
        if (!(terms.Columns.Instalments || terms.SomePayInstalments) || Years is not { } years)
            return billed;

        table.Raw.RequireWhole();
        var keys = RowKeys.IfPresent(table.Raw, PolicyReader.IdColumnsOf(terms.Columns), calculation.Aside());
        var instalments = new Instalments(new BilledTime(years, Dates, periods()), table, keys, row => billed[row]);
        return
        [
            .. billed.Zip(instalments.Factors(areUsual: terms.Columns.Instalments), (premium, factor) =>
                premium * factor
            ),
        ];
    }

    /// <summary>
    /// By row. If nothing tells, it is a year, unless each row of the study was a shorter period, as the same column
    /// then probably is.
    /// </summary>
    public Func<int, double> YearsOf(IReadOnlyList<string> columns)
    {
        if (Years is { } told)
            return told;
        if (!RowsAreWholePeriods)
        {
            WarnIfStudyHadExposure(columns);
            return _ => 1;
        }

        calculation.Warn(
            "premium_of_one_period",
            $"{table.Raw.Name} has no column '{terms.Columns.Period}', so '{string.Join("' and '", columns)}' is taken "
                + $"as the premium of {terms.PeriodMonths} months in 12, as in the study. If it is a year's, every "
                + "renewal's limits are far too high: name it with --current-premium and --exposure."
        );
        return _ => (double)terms.PeriodMonths / PeriodScheme.MonthsInYear;
    }

    private void WarnIfStudyHadExposure(IReadOnlyList<string> columns)
    {
        if (terms.Columns is { Exposure: "", EndDate: "" })
            return;
        calculation.Warn(
            "exposure_not_given",
            $"Nothing in {table.Raw.Name} tells what time '{string.Join("' and '", columns)}' is for, so it is taken as "
                + "a year's premium. If it is for less, every renewal is capped far too low: name --exposure."
        );
    }

    /// <summary>A row that lacks a date goes by its period, or else is for a year. So is one of more days.</summary>
    private Func<int, double>? ByDatesOrPeriods()
    {
        var byPeriods = ByPeriods();
        if (Dates is not { } given || (terms.DatesSpanTerms && !given.SpanTerms && RowsArePeriods))
            return byPeriods;
        return row =>
        {
            if (given.IsOpen(row) || double.IsNaN(given.Start(row)))
                return byPeriods?.Invoke(row) ?? 1;
            return Math.Min(1, given.DaysWritten(row) / Day.InYear);
        };
    }

    /// <summary>Dates that give no exposure are only a help, so a fault in them stops no quote.</summary>
    private RowDates? DatesIfReadable()
    {
        try
        {
            return dates();
        }
        catch (InputException)
        {
            return null;
        }
    }

    private Func<int, double>? ByPeriods()
    {
        if (!RowsArePeriods || periods() is not { } column)
            return null;
        if (!column.IsOfCalendar || terms.Columns.ExposureUnit == V1.ExposureUnit.Months)
            return _ => column.Scheme.LengthInYears;
        double[] byCode = Array.ConvertAll(column.DaysOfCode(), days => (days.Last - days.First + 1) / Day.InYear);
        return row => byCode[column.Cells.Codes[row]];
    }
}
