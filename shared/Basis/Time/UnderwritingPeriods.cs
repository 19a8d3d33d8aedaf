namespace Ratewright.Bases;

/// <summary>
/// Places rows with dates of cover in periods of underwriting, and finds the years that those count for.
/// </summary>
internal sealed class UnderwritingPeriods
{
    private readonly PeriodGrid _grid;
    private readonly RowTimes _rows;
    private readonly CoverDates _covers;
    private readonly int[] _termStarts;

    /// <summary>By row, the period in which its term began.</summary>
    private readonly int[] _termPeriods;
    private readonly UnderwritingYears _years;
    private readonly bool _opensInMidTerm;

    public UnderwritingPeriods(PeriodGrid grid, RowTimes rows, CoverDates covers, int? valuationDay)
    {
        _grid = grid;
        _rows = rows;
        _covers = covers;
        var writtenIn = PeriodOfWriting();
        _termStarts = TermStarts.OfUsualTerms(covers, rows.Policy, writtenIn);
        _termPeriods = writtenIn is null ? PeriodsOfTermStarts() : rows.Periods!.Numbers;
        _opensInMidTerm = new ExtractOpening(covers, rows.Policy, _termStarts, writtenIn).HidesWritings();

        // Covers that never outlast their period have one renewal date, which is no cut.
        var remainders = grid.AreOutlasted(covers, _termPeriods)
            ? new UnseenRemainders(covers, rows.Policy, _termStarts, rows.LaterRows).Find()
            : [];
        _years = new UnderwritingYears(
            WholePeriods(_termPeriods),
            rows.Exposure,
            _termStarts,
            remainders,
            valuationDay
        );
    }

    /// <summary>By row, as the table names it, or else that in which its term began.</summary>
    public int[] RowPeriods => _rows.Periods?.Numbers ?? _termPeriods;

    public PeriodCalendar Calendar()
    {
        var byTerms = new PeriodSplit(_years.Calendar(), _termPeriods, _covers);
        if (_opensInMidTerm)
            byTerms = byTerms with { Calendar = SharesOfBook.Calendar(byTerms, _rows.Exposure, _rows.Policy) };
        return RowPeriods.SequenceEqual(_termPeriods) ? byTerms.Calendar : Regrouped(byTerms, WholePeriods(RowPeriods));
    }

    /// <summary>A full year's exposure of the book as it stands.</summary>
    public double YearlyExposure() =>
        _opensInMidTerm
            ? ReviewedRows.InForce(_covers, _rows.Exposure, _rows.Policy).Years.Sum()
            : _years.YearlyExposure();

    /// <summary>A table that names its periods has no earlier one.</summary>
    private int[] PeriodsOfTermStarts()
    {
        int earliest = _rows.Periods?.Numbers.Min() ?? 0;
        return Array.ConvertAll(_termStarts, day => Math.Max(earliest, _grid.OfDay(day)));
    }

    private PeriodSplit WholePeriods(int[] rowPeriods) =>
        new(new PeriodCalendar(_grid.Whole([.. rowPeriods.Distinct().Order()])), rowPeriods, _covers);

    /// <returns>
    /// By row, the days of the period in which its term began. Null without a column of periods, or if that only tells
    /// when each row starts, which a mid-term change may do in a later year than its term.
    /// </returns>
    private Func<int, DayRange>? PeriodOfWriting()
    {
        if (_rows.Periods is not { Numbers: var numbers } named)
            return null;
        var days = numbers.Distinct().ToDictionary(number => number, number => _grid.DaysOf(number)!.Value);
        bool StartsInOwnPeriod(int row) => days[numbers[row]].Contains(_covers.Starts[row]);
        bool followOwnStarts =
            named.Scheme.Unit == PeriodUnit.Year && Enumerable.Range(0, _covers.Rows).All(StartsInOwnPeriod);
        return followOwnStarts ? null : row => days[numbers[row]];
    }

    /// <summary>Each row takes its share of the years that its term's period counts for to its own period.</summary>
    private PeriodCalendar Regrouped(PeriodSplit byTerms, PeriodSplit byRows)
    {
        double[] exposure = _rows.Exposure;
        double[] ofPeriods = byTerms.Sum(_covers.Rows, row => exposure[row])!;
        double[] yearsPerExposure = [.. byTerms.Calendar.Periods.Zip(ofPeriods, (period, own) => period.Length / own)];
        double[] ofRows = byTerms.Mean(_covers.Rows, yearsPerExposure)!;
        double[] lengths = byRows.Sum(_covers.Rows, row => exposure[row] * ofRows[row])!;

        ExperiencePeriod Describe(ExperiencePeriod whole, double length)
        {
            int place = byTerms.Calendar.PlaceOf(whole.Number);
            var ofTerms = place >= 0 ? byTerms.Calendar[place] : whole;
            return whole with { Length = length, Middle = ofTerms.Middle, CutShort = ofTerms.CutShort };
        }

        return new PeriodCalendar([.. byRows.Calendar.Periods.Zip(lengths, Describe)]);
    }
}
