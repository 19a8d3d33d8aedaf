using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Each row's dates of cover as its table gives them, as day numbers; NaN where one is missing.</summary>
internal sealed class RowDates
{
    // No term of cover is this long, so such an end stands for none.
    private const double FarEndYears = 20;

    /// <summary>An end from this day on stands for none.</summary>
    public static readonly int Never = new DateOnly(2200, 1, 1).DayNumber;

    private readonly TextColumn _start;
    private readonly TextColumn _end;
    private readonly double[] _startOfCode;
    private readonly double[] _endOfCode;

    /// <summary>By row, the ends that cancellations have brought forward.</summary>
    private readonly Dictionary<int, double> _earlierEnds = [];

    /// <summary>
    /// By row, the days of its period, where rows are parts of terms that bear the whole terms' dates.
    /// </summary>
    private Func<int, (double First, double Last)>? _periodOf;

    /// <param name="observation">Cover is cut to its days. Without a valuation date, every end must be given.</param>
    /// <exception cref="InputException">A cell is no date, or a row ends before it starts, or never.</exception>
    public RowDates(RawTable table, PolicyTable spec, ObservedSpan observation, Calculation calculation)
    {
        _start = table[spec.StartDate];
        _end = table[spec.EndDate];
        double[][] days = table.Days([_start, _end], calculation);
        _startOfCode = days[0];
        _endOfCode = days[1];
        EndsAreExclusive = spec.EndDateExclusive;
        Observation = observation;
        for (int row = 0; row < table.Rows; row++)
        {
            // A policy that is cancelled from its start ends on the day before.
            if (End(row) < Start(row) - 1)
                throw table.Fault(_end, row, $"is before the start, '{_start.Text(row)}'");
            if (observation.ValuationDay is null && End(row) >= Never)
                throw table.Fault(
                    _end,
                    row,
                    "stands for no end; set portfolio.valuation_date to the last day for which claims are known"
                );
        }
    }

    /// <summary>Cover is cut to its days.</summary>
    public ObservedSpan Observation { get; private set; }

    /// <summary>The days outside which the column of exposure leaves out a term's cover.</summary>
    public DayRange Extract { get; private set; } = DayRange.Always;

    /// <summary>The part of a vehicle that this exposure is usually for.</summary>
    public double ShareInsured { get; private set; } = 1;

    /// <summary>Cover stops as a row's end date begins.</summary>
    public bool EndsAreExclusive { get; private set; }

    /// <summary>Each row bears its whole term's dates, and is only the part in its period.</summary>
    public bool SpanTerms => _periodOf is not null;

    private int DaysBeforeEnd => EndsAreExclusive ? 1 : 0;

    public void TakeEndsAsExclusive() => EndsAreExclusive = true;

    /// <summary>Its end date, as the table gives it or a cancellation brings it forward.</summary>
    public double End(int row) =>
        _earlierEnds.Count > 0 && _earlierEnds.TryGetValue(row, out double end) ? end : _endOfCode[_end.Codes[row]];

    /// <summary>The day on which its cover starts, as the table gives it.</summary>
    public double Start(int row) => _startOfCode[_start.Codes[row]];

    /// <summary>Its first day that was observed.</summary>
    public double First(int row) => Math.Max(FirstWritten(row), Observation.Bounds.First);

    /// <summary>Its last day that was observed.</summary>
    public double Last(int row) => IsCut(row) ? Observation.ValuationDay!.Value : LastWritten(row);

    public bool HasEnd(int row) => !double.IsNaN(End(row));

    /// <summary>The row has a start, and an end that is blank or stands for none.</summary>
    public bool IsOpen(int row) =>
        _periodOf is null && !double.IsNaN(Start(row)) && !(End(row) - Start(row) < FarEndYears * Day.InYear);

    /// <summary>The cover runs on beyond the valuation date.</summary>
    public bool IsCut(int row) => Observation.ValuationDay is { } day && !(LastWritten(row) <= day);

    /// <summary>Its days that were observed.</summary>
    public double Days(int row) => Math.Max(0, Last(row) - First(row) + 1);

    /// <summary>Its days up to the valuation date, observed or not.</summary>
    public double DaysElapsed(int row) => Math.Max(0, Last(row) - FirstWritten(row) + 1);

    /// <summary>The days of its whole term; for an open cover, those so far.</summary>
    public double DaysWritten(int row) =>
        IsOpen(row) ? DaysElapsed(row) : Math.Max(0, LastWritten(row) - FirstWritten(row) + 1);

    /// <summary>Its first and last day, observed or not; NaN where a date is missing.</summary>
    public (double First, double Last) Written(int row) => (FirstWritten(row), LastWritten(row));

    /// <summary>Its days from one day to another, both included, whether or not they were observed.</summary>
    public double DaysWithin(int row, (double First, double Last) days) =>
        Math.Max(0, double.MinNumber(LastWritten(row), days.Last) - Math.Max(FirstWritten(row), days.First) + 1);

    /// <summary>0 if the row covers the day.</summary>
    public double DaysOutside(int row, double day)
    {
        double days = Math.Max(0, Math.Max(FirstWritten(row) - day, day - Last(row)));
        return double.IsNaN(days) ? double.MaxValue : days;
    }

    /// <summary>Takes each row as only that part of its term which lies in its period.</summary>
    public void ConfineTo(Func<int, (double First, double Last)> periodOf) => _periodOf = periodOf;

    /// <summary>Nothing was observed outside the days that the exposure is for.</summary>
    public void ConfineToExtract(DayRange extract, double shareInsured)
    {
        ShareInsured = shareInsured;
        Extract = extract;
        Observation = Observation.Within(extract);
    }

    /// <summary>Ends a row's cover on the day before another row, which cancels it, starts.</summary>
    public void EndBefore(int row, int cancellation) => _earlierEnds[row] = Start(cancellation) - 1 + DaysBeforeEnd;

    /// <summary>The dates of some rows, each of which has both.</summary>
    /// <param name="rowAt">The table's row, given its place among those wanted.</param>
    public CoverDates On(int count, Func<int, int> rowAt)
    {
        int[] Each(Func<int, double> day) => [.. Enumerable.Range(0, count).Select(index => (int)day(rowAt(index)))];

        // A row with an exposure has at least a day, whatever its dates say.
        double LastDay(int row) =>
            Math.Clamp(IsOpen(row) ? Last(row) : LastWritten(row), First(row), Math.Max(First(row), Never));

        int[]? firsts = _periodOf is null ? null : Each(FirstWritten);
        return new CoverDates(Each(Start), Each(LastDay), firsts, Observation.Bounds);
    }

    private double FirstWritten(int row) => _periodOf is null ? Start(row) : Math.Max(Start(row), _periodOf(row).First);

    private double LastWritten(int row)
    {
        double last = End(row) - DaysBeforeEnd;
        return _periodOf is null ? last : double.MinNumber(last, _periodOf(row).Last);
    }
}
