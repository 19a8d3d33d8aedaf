namespace Ratewright.Bases;

/// <summary>Finds the day on which a book is taken as it stands.</summary>
internal static class InForceDays
{
    /// <summary>
    /// A book is running off if it has under this share of the rows that it had when it last wrote a term.
    /// </summary>
    private const double RunOffShare = 0.75;

    /// <summary>Fewer may simply have lapsed.</summary>
    private const int FewestRowsRunOff = 10;

    /// <summary>Fewer rows that start together may be mid-term changes.</summary>
    private const int FewestRowsOfACut = 3;

    /// <summary>The valuation date or, if no cover reaches one, the last day before the book runs off.</summary>
    /// <param name="policy">Each row's policy, numbered from 0.</param>
    public static int Of(CoverDates covers, int[] policy) =>
        covers.Bounds.Last > covers.Window.Last ? BeforeRunOff(covers, policy) : covers.Window.Last;

    /// <summary>
    /// The last day on which a row starts, unless that is a mid-term change long after the last renewal.
    /// </summary>
    public static int BeforeRunOff(CoverDates covers, int[] policy)
    {
        // In an extract by month or quarter, every policy that is left starts a row on that day.
        int atLastStart = covers.RowsOn(covers.LastStart);
        int starting = Enumerable.Range(0, covers.Rows).Count(row => covers.Written(row).First == covers.LastStart);
        if (starting >= FewestRowsOfACut && 2 * starting > atLastStart)
            return covers.LastStart;

        // Terms are costly to find, and a book that has kept its size over the last year is not running off.
        int[] monthsEarlier = [3, 6, 9, 12];
        if (
            monthsEarlier.All(months =>
                atLastStart >= RunOffShare * covers.RowsOn(Day.AddMonths(covers.LastStart, -months))
            )
        )
            return covers.LastStart;

        int lastTerm = TermStarts.OfUsualTerms(covers, policy, writtenIn: null).Max();
        int atLastTerm = covers.RowsOn(lastTerm);
        bool runsOff = atLastStart < RunOffShare * atLastTerm && atLastTerm - atLastStart >= FewestRowsRunOff;
        return runsOff ? lastTerm : covers.LastStart;
    }
}
