namespace Ratewright.Bases;

/// <summary>
/// Finds the day on which each row's term began. A mid-term change, or the turn of a year, starts a row but no term.
/// </summary>
internal sealed class TermStarts
{
    /// <summary>
    /// A term of 365 days, or one that ends at a weekend, misses its anniversary by no more than this.
    /// </summary>
    public const int SlackDays = 3;

    public const int HalfYearMonths = 6;

    /// <summary>In days.</summary>
    public const int LongestQuarter = 92;

    private readonly CoverDates _covers;
    private readonly int _termMonths;
    private readonly int? _shorterTermMonths;

    private TermStarts(CoverDates covers, int termMonths, int? shorterTermMonths)
    {
        _covers = covers;
        _termMonths = termMonths;
        _shorterTermMonths = shorterTermMonths;
    }

    /// <summary>By row, the days of its period of underwriting; null if the table names none.</summary>
    private Func<int, DayRange>? WrittenIn { get; init; }

    /// <summary>By row. A row that continues its policy within a term takes that term's start.</summary>
    /// <param name="policy">Each row's policy, numbered from 0.</param>
    public static int[] Of(CoverDates covers, int[] policy, int termMonths, ChargedPremiums? premiums) =>
        new TermStarts(covers, termMonths, shorterTermMonths: null).Find(policy, premiums);

    /// <summary>The same where the terms are not known, and may be of twelve months or of six.</summary>
    /// <param name="writtenIn">By row, the days of its period of underwriting; null if the table names none.</param>
    public static int[] OfUsualTerms(CoverDates covers, int[] policy, Func<int, DayRange>? writtenIn) =>
        new TermStarts(covers, PeriodScheme.MonthsInYear, MayHaveHalfYears(covers) ? HalfYearMonths : null)
        {
            WrittenIn = writtenIn,
        }.Find(policy, premiums: null);

    /// <summary>As a row by month or quarter is.</summary>
    public static bool IsShort(DayRange days) => days.Days <= LongestQuarter;

    public static bool IsNear(int day, int other) => Math.Abs(day - other) <= SlackDays;

    /// <summary>
    /// It has not if rows of six months are no commoner than mid-term changes make those of other lengths.
    /// </summary>
    private static bool MayHaveHalfYears(CoverDates covers)
    {
        const int RowsSampled = 20_000;
        const int FewestToJudge = 3;
        int step = Math.Max(1, covers.Rows / RowsSampled);
        int RowsLasting(int months) =>
            Enumerable
                .Range(0, covers.Rows / step)
                .Count(index =>
                    IsNear(covers.Lasts[index * step] + 1, Day.AddMonths(covers.Starts[index * step], months))
                );

        int[] otherMonths = [4, 5, 7, 8];
        double byChance = otherMonths.Average(RowsLasting);
        return byChance < FewestToJudge || RowsLasting(HalfYearMonths) >= 2 * byChance;
    }

    /// <param name="rows">Sorted by policy.</param>
    private static IEnumerable<ArraySegment<int>> ByPolicy(int[] rows, int[] policy)
    {
        for (int from = 0, to = 0; from < rows.Length; from = to)
        {
            while (to < rows.Length && policy[rows[to]] == policy[rows[from]])
                to++;
            yield return new ArraySegment<int>(rows, from, to - from);
        }
    }

    private int[] Find(int[] policy, ChargedPremiums? premiums)
    {
        int[] rows = [.. Enumerable.Range(0, policy.Length)];
        long[] order = Array.ConvertAll(rows, row => ((long)policy[row] << 32) + _covers.Written(row).First);
        Array.Sort(order, rows);

        var beforeOpening = StartsBeforeOpening(ByPolicy(rows, policy), premiums);
        var starts = new int[rows.Length];
        foreach (var own in ByPolicy(rows, policy))
            Follow(own, beforeOpening.GetValueOrDefault(own[0], _covers.Starts[own[0]]), starts);
        return starts;
    }

    /// <returns>By a policy's first row, the start of a term that was running when the extract opened.</returns>
    private Dictionary<int, int> StartsBeforeOpening(IEnumerable<ArraySegment<int>> policies, ChargedPremiums? premiums)
    {
        if (_covers.Firsts is not null)
            return [];
        var terms = new OpeningTerms(_covers, _termMonths, premiums);
        bool RenewsShorterTerm(int row) =>
            _shorterTermMonths is { } months && IsNear(_covers.Lasts[row] + 1, Day.AddMonths(terms.OpeningDay, months));
        var atOpening = policies
            .Where(rows => _covers.Starts[rows[0]] == terms.OpeningDay)
            .ToLookup(rows => RenewsShorterTerm(rows[0]));
        return terms.Find([.. atOpening[false]], withKnownStarts: atOpening[true].Count());
    }

    /// <param name="rows">One policy's, by their first days.</param>
    private void Follow(ReadOnlySpan<int> rows, int termStart, int[] starts)
    {
        starts[rows[0]] = termStart;
        for (int i = 1; i < rows.Length; i++)
        {
            if (!Continues(rows[i], rows[i - 1], termStart))
                termStart = _covers.Starts[rows[i]];
            starts[rows[i]] = termStart;
        }
    }

    private bool Continues(int row, int previous, int termStart)
    {
        int start = _covers.Starts[row];
        int renewal = Day.AddMonths(termStart, _termMonths);
        bool followsOn = _covers.Written(row).First <= _covers.Lasts[previous] + SlackDays;
        if (WrittenIn is not null && WrittenIn(row) != WrittenIn(previous))
            return false;
        if (followsOn && start > WrittenIn?.Invoke(row).Last)
            return true;

        bool liesInTerm = start < renewal - SlackDays && _covers.Lasts[row] <= renewal + SlackDays;
        bool endsTerm = start < renewal && _covers.Lasts[row] < renewal;
        bool renewsShorterTerm = _shorterTermMonths is { } months && IsNear(start, Day.AddMonths(termStart, months));

        // Rows by month or quarter break after six months, whatever the term.
        bool areShort =
            IsShort(_covers.Written(previous)) && _covers.Starts[previous] > termStart && IsShort(_covers.Written(row));
        return followsOn && (liesInTerm || endsTerm) && (areShort || !renewsShorterTerm);
    }
}
