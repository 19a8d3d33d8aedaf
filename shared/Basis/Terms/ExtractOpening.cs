namespace Ratewright.Bases;

/// <summary>What an extract shows of the business that was written before its first day.</summary>
/// <param name="policy">Each row's policy, numbered from 0.</param>
/// <param name="termStarts">By row.</param>
/// <param name="writtenIn">By row, the days of its period of underwriting; null if the table names none.</param>
internal sealed class ExtractOpening(CoverDates covers, int[] policy, int[] termStarts, Func<int, DayRange>? writtenIn)
{
    /// <summary>Of the rows in force on the first day. Fewer may be stray ones.</summary>
    private const double LeastShareCarriedOver = 0.01;

    /// <summary>Of the terms in force then. Fewer may have been cancelled.</summary>
    private const double LeastShareOfPartTerms = 0.1;

    /// <summary>A book that opens with less than this share of its later size is only being written.</summary>
    private const double LeastShareOfLaterBook = 0.5;

    private readonly int _firstDay = covers.Window.First;

    /// <summary>
    /// Whether terms were running at the opening, and the rows do not tell how much was written. They tell it only if
    /// those terms are annual and shown in full, since a shorter term or an earlier row may have ended unseen.
    /// </summary>
    public bool HidesWritings()
    {
        int[] inForce = [.. Enumerable.Range(0, covers.Rows).Where(row => covers.Earned(row).First == _firstDay)];
        int carriedOver = inForce.Count(row => termStarts[row] < _firstDay || writtenIn?.Invoke(row).Last < _firstDay);
        if (carriedOver < LeastShareCarriedOver * inForce.Length)
            return false;

        int halfAYearLater = Day.AddMonths(_firstDay, TermStarts.HalfYearMonths);
        if (inForce.Length < LeastShareOfLaterBook * covers.RowsOn(halfAYearLater))
            return false;

        // A half-year term that starts on the first day shows that another has just ended unseen.
        var lastDays = inForce.Select(TermOf).Distinct().ToDictionary(term => term, _ => 0);
        for (int row = 0; row < covers.Rows; row++)
        {
            if (lastDays.TryGetValue(TermOf(row), out int last))
                lastDays[TermOf(row)] = Math.Max(last, covers.Lasts[row]);
        }

        bool IsPartTerm(int row) =>
            lastDays[TermOf(row)] - covers.Written(row).First < Day.InYear - TermStarts.SlackDays;
        return inForce.Count(IsPartTerm) > LeastShareOfPartTerms * inForce.Length;
    }

    private (int Policy, int Start) TermOf(int row) => (policy[row], termStarts[row]);
}
