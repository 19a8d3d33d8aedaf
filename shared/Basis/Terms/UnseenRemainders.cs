namespace Ratewright.Bases;

/// <summary>
/// The days that terms in force still have to run, where their rows do not show them. An extract may cut every cover
/// at its own last day, or give a row for each month or year so far. A mid-term change may lie after the valuation
/// date.
/// </summary>
/// <param name="policy">Each row's policy, numbered from 0.</param>
/// <param name="termStarts">By row.</param>
/// <param name="laterRows">Given a row, the days of its policy's rows that start after the valuation date.</param>
internal sealed class UnseenRemainders(
    CoverDates covers,
    int[] policy,
    int[] termStarts,
    Func<int, IEnumerable<DayRange>> laterRows
)
{
    /// <summary>Of the rows in force. A few stray ones may run past a cut.</summary>
    private const double ShareEndingByACut = 0.99;

    /// <summary>Terms that begin on fewer days, or all in one month, may really end together.</summary>
    private const int FewestStarts = 3;
    private const int LongestMonth = 31;

    /// <summary>A day is a common expiry if, a year before, it ended this share as many short terms.</summary>
    private const double ShareEndingAYearBefore = 0.25;

    private readonly int _lastDay = covers.Window.Last;

    private Term[] Terms => field ??= FindTerms();

    private ILookup<int, Term> TermsByPolicy => field ??= Terms.ToLookup(term => term.Policy);

    /// <returns>By a row in force, the days from its end to its term's.</returns>
    public Dictionary<int, int> Find()
    {
        int[] inForce = [.. Enumerable.Range(0, covers.Rows).Where(row => covers.Earned(row).Contains(_lastDay))];
        var inferred = Inferred(RowsAreShortParts() ? inForce : EndingAtACut(inForce));
        return inForce.ToDictionary(row => row, row => Math.Max(ByLaterRows(row), inferred.GetValueOrDefault(row)));
    }

    /// <summary>The days of the rows that carry on a row's term after the valuation date.</summary>
    private int ByLaterRows(int row)
    {
        int renewal = Day.AddMonths(termStarts[row], PeriodScheme.MonthsInYear);
        int halfYear = Day.AddMonths(termStarts[row], TermStarts.HalfYearMonths);
        int last = covers.Lasts[row];
        foreach (var later in laterRows(row).OrderBy(days => days.First))
        {
            bool followsOn = TermStarts.IsNear(later.First, last + 1);
            bool mayRenew = TermStarts.IsNear(later.First, halfYear) || later.First >= renewal - TermStarts.SlackDays;
            if (followsOn && !mayRenew && later.Last <= renewal + TermStarts.SlackDays)
                last = Math.Max(last, later.Last);
        }

        return last - covers.Lasts[row];
    }

    /// <summary>A term is taken to be as long as its policy's previous one, or else as the others of its age.</summary>
    private Dictionary<int, int> Inferred(int[] unfinished)
    {
        if (unfinished.Length == 0)
            return [];

        var usual = UsualLengths();
        int RemainderOf(int row)
        {
            int shown = covers.Lasts[row] - termStarts[row] + 1;
            int fewest = shown - TermStarts.SlackDays;
            var previous = PreviousOf(row);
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

    /// <summary>Where most terms run for six or twelve months, the others were written so too.</summary>
    private KeyValuePair<int, int>[] UsualLengths()
    {
        Term[] over = Array.FindAll(Terms, HasHadAYear);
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
        bool beganApart = starts.Length >= FewestStarts && starts.Max() - starts.Min() > LongestMonth;
        bool areCut = beganApart ? !MayBeCommonExpiry(cut) : AreShorterThanBefore(ending);
        return areCut ? ending : [];
    }

    /// <summary>
    /// Terms of one or two renewal dates end together anyway. They have been cut if they are shorter than their
    /// policies' previous terms or, without any, if few earlier terms were so short.
    /// </summary>
    private bool AreShorterThanBefore(int[] ending)
    {
        int Shown(int row) => covers.Lasts[row] - termStarts[row] + 1;
        int[] underAYear = Array.FindAll(ending, row => Shown(row) < Day.InYear - TermStarts.SlackDays);
        if (underAYear.Length < FewestStarts)
            return false;

        Term[] over = Array.FindAll(Terms, HasHadAYear);
        bool IsNewLength(int days, int terms) =>
            over.Length > 0 && over.Count(term => TermStarts.IsNear(term.Days, days)) < ShareEndingAYearBefore * terms;
        var newLengths = underAYear.CountBy(Shown).Where(own => IsNewLength(own.Key, own.Value)).ToDictionary();
        bool LooksCut(int row) =>
            PreviousOf(row) is { } previous && IsRegular(previous)
                ? previous.Days > Shown(row) + TermStarts.SlackDays
                : newLengths.ContainsKey(Shown(row));
        return 2 * underAYear.Count(LooksCut) > underAYear.Length;
    }

    private Term? PreviousOf(int row) =>
        TermsByPolicy[policy[row]].Where(term => term.Start < termStarts[row]).MaxBy(term => term.Start);

    /// <summary>It is not if terms ran through its previous anniversary, and few short ones ended there.</summary>
    private bool MayBeCommonExpiry(int day)
    {
        int ShortTermsEndingOn(int last) => Terms.Count(term => TermStarts.IsNear(term.Last, last) && !IsRegular(term));

        int yearBefore = Day.AddMonths(day, -PeriodScheme.MonthsInYear);
        bool ranThrough = Terms.Any(term => term.Start < yearBefore && term.Last > yearBefore + TermStarts.SlackDays);
        return !ranThrough || ShortTermsEndingOn(yearBefore) >= ShareEndingAYearBefore * ShortTermsEndingOn(day);
    }

    private bool RowsAreShortParts()
    {
        bool IsShortPart(int row) => TermStarts.IsShort(covers.Written(row)) && termStarts[row] < covers.Starts[row];
        return 2 * Enumerable.Range(0, covers.Rows).Count(IsShortPart) > covers.Rows;
    }

    private Term[] FindTerms() =>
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

    private sealed record Term(int Policy, int Start, int Days)
    {
        public int Last => Start + Days - 1;
    }
}
