namespace Ratewright.Bases;

/// <summary>
/// The days that terms in force still have to run, where their rows do not show them. An extract may cut every cover
/// at its own last day, or give a row for each month or year so far.
/// </summary>
/// <param name="policy">Each row's policy, numbered from 0.</param>
/// <param name="termStarts">By row.</param>
internal sealed class UnseenRemainders(CoverDates covers, int[] policy, int[] termStarts)
{
    /// <summary>Of the rows in force. A few stray ones may run past a cut.</summary>
    private const double ShareEndingByACut = 0.99;

    /// <summary>Terms that begin on fewer days, or all in one month, may really end together.</summary>
    private const int FewestStarts = 3;
    private const int LongestMonth = 31;

    private readonly int _lastDay = covers.Window.Last;

    /// <returns>By a row in force, the days from its end to its term's. Empty if the rows end with their terms.</returns>
    public Dictionary<int, int> Find()
    {
        int[] inForce = [.. Enumerable.Range(0, covers.Rows).Where(row => covers.Earned(row).Contains(_lastDay))];
        int[] unfinished = RowsAreShortParts() ? inForce : EndingAtACut(inForce);
        if (unfinished.Length == 0)
            return [];

        Term[] terms = Terms();
        var usual = UsualLengths(terms);
        var byPolicy = terms.ToLookup(term => term.Policy);
        int RemainderOf(int row)
        {
            int shown = covers.Lasts[row] - termStarts[row] + 1;
            int fewest = shown - TermStarts.SlackDays;
            var previous = byPolicy[policy[row]].Where(term => term.Start < termStarts[row]).MaxBy(term => term.Start);
            int days = previous?.Days >= fewest && IsRegular(previous) ? previous.Days : MeanFrom(usual, fewest);
            return TermStarts.IsNear(days, shown) ? 0 : Math.Max(0, days - shown);
        }

        return unfinished.ToDictionary(row => row, RemainderOf);
    }

    private static bool IsRegular(Term term) =>
        TermStarts.IsNear(term.Start + term.Days, Day.AddMonths(term.Start, PeriodScheme.MonthsInYear))
        || TermStarts.IsNear(term.Start + term.Days, Day.AddMonths(term.Start, TermStarts.HalfYearMonths));

    /// <summary>The mean days of the terms that lasted so long; a year if none did.</summary>
    /// <param name="termsByDays">The number of terms of each length.</param>
    private static int MeanFrom(KeyValuePair<int, int>[] termsByDays, int fewest)
    {
        var lasting = Array.FindAll(termsByDays, length => length.Key >= fewest);
        double terms = lasting.Sum(length => length.Value);
        double days = lasting.Sum(length => (double)length.Key * length.Value);
        return (int)Math.Round(terms > 0 ? days / terms : Day.InYear);
    }

    /// <summary>Where most terms run for six or twelve months, the others were cancelled, and were written so too.</summary>
    private KeyValuePair<int, int>[] UsualLengths(Term[] terms)
    {
        Term[] over = Array.FindAll(terms, HasHadAYear);
        Term[] regular = Array.FindAll(over, IsRegular);
        return [.. (2 * regular.Length > over.Length ? regular : over).CountBy(term => term.Days)];
    }

    private bool HasHadAYear(Term term) => term.Start + Day.InYear <= _lastDay + 1;

    /// <summary>Whole terms that end last began last. Rows that end last whenever they began have been cut.</summary>
    private int[] EndingAtACut(int[] inForce)
    {
        int cut = inForce
            .Select(row => covers.Lasts[row])
            .Order()
            .ElementAtOrDefault((int)(ShareEndingByACut * inForce.Length));
        int[] ending = Array.FindAll(inForce, row => covers.Lasts[row] == cut);
        int[] starts = [.. ending.Select(row => termStarts[row]).Distinct()];
        return starts.Length >= FewestStarts && starts.Max() - starts.Min() > LongestMonth ? ending : [];
    }

    private bool RowsAreShortParts()
    {
        bool IsShortPart(int row) => TermStarts.IsShort(covers.Written(row)) && termStarts[row] < covers.Starts[row];
        return 2 * Enumerable.Range(0, covers.Rows).Count(IsShortPart) > covers.Rows;
    }

    private Term[] Terms() =>
        [
            .. Enumerable
                .Range(0, covers.Rows)
                .AggregateBy(
                    row => (Policy: policy[row], Start: termStarts[row]),
                    seed: 0,
                    (last, row) => Math.Max(last, covers.Lasts[row])
                )
                .Select(term => new Term(term.Key.Policy, term.Key.Start, Days: term.Value - term.Key.Start + 1)),
        ];

    private sealed record Term(int Policy, int Start, int Days);
}
