namespace Ratewright.Bases;

/// <summary>
/// Finds the day on which each row's term began. A mid-term change, or the turn of a year, starts a row but no term.
/// </summary>
internal sealed class TermStarts
{
    /// <summary>A term of 365 days, or one that ends at a weekend, misses its anniversary by no more than this.</summary>
    public const int SlackDays = 3;

    private const int HalfYearMonths = 6;

    /// <summary>A policy in an extract by calendar year has two rows a year, and now and then a third.</summary>
    private const int MostRowsAYear = 3;

    /// <summary>The rows that open an extract end on so many days or more, if renewals are spread out.</summary>
    private const int FewestOpeningEnds = 3;

    private readonly CoverDates _covers;
    private readonly int _termMonths;
    private readonly int? _shorterTermMonths;
    private readonly bool _mayOpenInMidTerm;

    private TermStarts(CoverDates covers, int termMonths, int? shorterTermMonths)
    {
        _covers = covers;
        _termMonths = termMonths;
        _shorterTermMonths = shorterTermMonths;
        var openingEnds = covers.Lasts.Where((_, row) => covers.Starts[row] == covers.Window.First).Distinct();
        _mayOpenInMidTerm = covers.Firsts is null && openingEnds.Count() >= FewestOpeningEnds;
    }

    /// <summary>By row. A row that continues its policy within a term takes that term's start.</summary>
    /// <param name="policy">Each row's policy, numbered from 0.</param>
    public static int[] Of(CoverDates covers, int[] policy, int termMonths) =>
        new TermStarts(covers, termMonths, shorterTermMonths: null).Find(policy);

    /// <summary>The same where the terms are not known, and may be of twelve months or of six.</summary>
    public static int[] OfUsualTerms(CoverDates covers, int[] policy) =>
        new TermStarts(covers, PeriodScheme.MonthsInYear, HalfYearMonths).Find(policy);

    private static bool IsNear(int day, int other) => Math.Abs(day - other) <= SlackDays;

    private int[] Find(int[] policy)
    {
        int[] rows = [.. Enumerable.Range(0, policy.Length)];
        long[] order = Array.ConvertAll(rows, row => ((long)policy[row] << 32) + _covers.Written(row).First);
        Array.Sort(order, rows);

        var starts = new int[rows.Length];
        for (int from = 0, to = 0; from < rows.Length; from = to)
        {
            while (to < rows.Length && policy[rows[to]] == policy[rows[from]])
                to++;
            Follow(rows.AsSpan(from..to), starts);
        }

        return starts;
    }

    /// <param name="rows">One policy's, by their first days.</param>
    private void Follow(ReadOnlySpan<int> rows, int[] starts)
    {
        int termStart = StartOfFirstTerm(rows);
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
        bool liesInTerm = start < renewal - SlackDays && _covers.Lasts[row] <= renewal + SlackDays;
        bool endsTerm = start < renewal && _covers.Lasts[row] < renewal;
        bool renewsShorterTerm = _shorterTermMonths is { } months && IsNear(start, Day.AddMonths(termStart, months));
        return followsOn && (liesInTerm || endsTerm) && !renewsShorterTerm;
    }

    /// <summary>
    /// An extract by calendar year opens with the ends of terms that began before it. Such a policy's first break
    /// comes again a term later, as a mid-term change would not.
    /// </summary>
    private int StartOfFirstTerm(ReadOnlySpan<int> rows)
    {
        int start = _covers.Starts[rows[0]];
        int firstBreak = _covers.Lasts[rows[0]] + 1;
        bool opensExtract = _mayOpenInMidTerm && start == _covers.Window.First;
        if (!opensExtract || rows.Length == 1 || firstBreak >= Day.AddMonths(start, _termMonths) - SlackDays)
            return start;

        // The turn of the year, and terms of six months, also break on the same day each year.
        bool isTurnOfYear = DateOnly.FromDayNumber(firstBreak).DayOfYear == 1;
        if (isTurnOfYear || (_shorterTermMonths is { } months && IsNear(firstBreak, Day.AddMonths(start, months))))
            return start;

        // Rows by month or by quarter break at the same days each year, whenever their terms start.
        double years = (_covers.Lasts[rows[^1]] - start + 1) / Day.InYear;
        if (rows.Length > MostRowsAYear * Math.Max(1, years))
            return start;
        int nextBreak = Day.AddMonths(firstBreak, _termMonths);
        foreach (int row in rows[1..])
        {
            if (_covers.Lasts[row] + 1 == nextBreak)
                return Day.AddMonths(firstBreak, -_termMonths);
        }

        return start;
    }
}
