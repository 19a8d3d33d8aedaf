namespace Ratewright.StudyFiles;

/// <summary>The two columns that hold each row's first and last day on risk.</summary>
internal sealed record CoverDates(ColumnProfile Start, ColumnProfile End)
{
    private const int DaysInLongYear = 366;
    private const double LeastShareInOrder = 0.99;
    private const double LeastShareWithinAYear = 0.5;
    private const double EvidenceOfName = 0.4;

    // An end this late stands for "still in force".
    private static readonly int Never = new DateOnly(2090, 1, 1).DayNumber;

    public bool AreNamed => Start.IsNamed(Names.Start) && End.IsNamed(Names.End);

    public int OpenEnds => End.Rows - End.RowsWhere(day => day < Never);

    /// <summary>
    /// The pair of date columns that most looks like a cover: one follows the other, mostly within a year.
    /// </summary>
    public static CoverDates? Find(TableProfile table)
    {
        var dates = table.Free.Where(column => column.IsDate && !column.IsNamed(Names.Claim)).ToArray();
        var pairs =
            from start in dates
            from end in dates
            where start != end && !start.IsNamed(Names.LifeEvent)
            select new CoverDates(start, end);
        return pairs
            .Select(pair => (Pair: pair, Evidence: pair.Evidence()))
            .Where(entry => entry.Evidence > 0)
            .OrderByDescending(entry => entry.Evidence)
            .Select(entry => entry.Pair)
            .FirstOrDefault();
    }

    /// <summary>Whether covers end on the anniversary of their start more often than on the day before it.</summary>
    public bool EndIsExclusive()
    {
        int onAnniversary = 0;
        int onItsEve = 0;
        foreach (int row in ClosedRows())
        {
            int anniversary = DateOnly.FromDayNumber((int)Start[row]).AddYears(1).DayNumber;
            onAnniversary += End[row] == anniversary ? 1 : 0;
            onItsEve += End[row] == anniversary - 1 ? 1 : 0;
        }

        return onAnniversary > onItsEve;
    }

    /// <summary>Infinite for a cover that is still open.</summary>
    public double LastDay(int row) => End[row] < Never ? End[row] : double.PositiveInfinity;

    /// <summary>The latest day that either column holds, open ends aside.</summary>
    public double LatestDay() => Math.Max(Start.Max, End.Values.LastOrDefault(day => day < Never));

    /// <summary>A row's years on risk up to a day; NaN if it has no start.</summary>
    public double YearsUntil(double day, int row) => Math.Max(0, Math.Min(LastDay(row), day) - Start[row] + 1) / 365;

    /// <summary>A sample of the rows that have both dates.</summary>
    public int[] ClosedRows() => Sample.RowsWhere(Start.Rows, row => Start[row] < Never && End[row] < Never);

    /// <returns>0 for a pair that is no cover.</returns>
    private double Evidence()
    {
        int[] closed = ClosedRows();
        if (Start.Filled < Thresholds.Most * Start.Rows || closed.Length == 0)
            return AreNamed ? 1 : 0;

        double ShareOfLengths(Func<double, bool> test) =>
            (double)closed.Count(row => test(End[row] - Start[row])) / closed.Length;
        if (ShareOfLengths(days => days >= -1) < LeastShareInOrder)
            return 0;
        double withinAYear = ShareOfLengths(days => days is > 0 and <= DaysInLongYear);
        if (withinAYear < LeastShareWithinAYear && !AreNamed)
            return 0;

        // A renewal date beats the first inception, and an expiry beats a date of cancellation that few rows have.
        double filled = (double)End.Filled / End.Rows;
        int fittingNames = (Start.IsNamed(Names.Start) ? 1 : 0) + (End.IsNamed(Names.End) ? 1 : 0);
        return 2 * withinAYear + filled + fittingNames * EvidenceOfName;
    }
}
