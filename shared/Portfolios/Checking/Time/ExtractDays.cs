namespace Ratewright.Portfolios;

/// <summary>
/// Finds the first and last day of an extract whose rows bear whole terms' dates, and only the exposure between those
/// days. Terms that began on different days then all have exposure up to the same day, or from the same day.
/// </summary>
/// <param name="stated">The days that the study says were observed.</param>
/// <param name="roundingDays">How far rounding may have moved an exposure.</param>
internal sealed class ExtractDays(GivenTerm[] terms, DayRange stated, double roundingDays)
{
    private const int DaysTried = 3;

    /// <summary>One short term may have been cancelled.</summary>
    private const int FewestCutTerms = 2;

    /// <summary>For each term that is cut on a day, at most so many may run through it uncut.</summary>
    private const double MostUncutPerCut = 0.1;

    private const double FewestRoundingsForAFleet = 10;

    /// <summary>In days. An exposure that is written to five decimals is so near its whole days.</summary>
    private const double Exactly = 0.05;

    /// <summary>The terms that have less exposure than days.</summary>
    private readonly GivenTerm[] _short = Array.FindAll(terms, term => term.Days < term.Dates.Days - roundingDays);

    private static DayRange Always => DayRange.Always;

    /// <summary>The days on which the extract may open. A term that is cut there has exposure to its end.</summary>
    private int[] FirstDays =>
        field ??= Candidates(stated.First, Always.First, term => term.Dates.Last + 1 - term.Days, monthDay: 0);

    /// <summary>Those on which it may close. A term that is cut there has exposure from its own start.</summary>
    private int[] LastDays =>
        field ??= Candidates(stated.Last, Always.Last, term => term.Dates.First - 1 + term.Days, monthDay: -1);

    /// <returns>With the calendar's own first or last day where the exposure is not cut.</returns>
    public DayRange Find() => Likeliest(AgreeOnDifferentDates);

    /// <summary>
    /// The same if it is enough that terms with the same dates agree, as they also do for a season or a share.
    /// </summary>
    public DayRange FindPossible() => Likeliest(areProof: (_, _) => true);

    private DayRange Likeliest(Func<GivenTerm[], DayRange, bool> areProof)
    {
        var shown =
            from first in FirstDays
            from last in LastDays
            where first <= last
            let extract = new DayRange(first, last)
            where extract == Always || CutsTerms(extract, areProof)
            select extract;
        var likeliest = shown.MaxBy(extract => terms.Count(term => Fits(term, extract)));

        // At the valuation date, each row shows for itself whether it is earned or written.
        return likeliest.Last == stated.Last ? likeliest with { Last = Always.Last } : likeliest;
    }

    /// <summary>
    /// No cut, the study's own day, and the days on which most short terms agree. Ties go to the first.
    /// </summary>
    /// <param name="dayOf">The day at which a term's exposure is cut, if it is cut at this end alone.</param>
    /// <param name="monthDay">From the first of a month, the day on which extracts are usually cut at this end.</param>
    private int[] Candidates(int own, int none, Func<GivenTerm, double> dayOf, int monthDay)
    {
        double[] days = [.. _short.Select(dayOf).Where(day => day > 0 && day < RowDates.Never).Order()];
        List<int> found = [];
        while (found.Count < DaysTried && DensestOf(days) is { Length: >= FewestCutTerms } agreeing)
        {
            found.Add(DayAgreed(agreeing, monthDay));
            days = Array.FindAll(days, day => day < agreeing[0] || day > agreeing[^1]);
        }

        return [.. found.Where(day => Math.Abs(day - own) > roundingDays).Prepend(own).Prepend(none).Distinct()];
    }

    /// <summary>The most days that may all be one day, rounded.</summary>
    /// <param name="days">Rising.</param>
    private double[] DensestOf(double[] days)
    {
        var densest = (From: 0, Count: 0);
        for (int from = 0, to = 0; from < days.Length; from++)
        {
            while (to < days.Length && days[to] - days[from] <= 2 * roundingDays)
                to++;
            if (to - from > densest.Count)
                densest = (from, to - from);
        }

        return days[densest.From..(densest.From + densest.Count)];
    }

    /// <summary>Their median, or the nearest turn of a month if rounding may explain the difference.</summary>
    /// <param name="days">Rising.</param>
    private int DayAgreed(double[] days, int monthDay)
    {
        double median = days[days.Length / 2];
        int day = (int)Math.Round(median);
        int month = Day.MonthOf(day);
        int[] turns = [Day.FirstOfMonth(month) + monthDay, Day.FirstOfMonth(month + 1) + monthDay];
        int turn = turns.MinBy(own => Math.Abs(own - day));

        // Exact exposures may still count the last day or not.
        bool areExact = 2 * days.Count(own => Math.Abs(own - day) <= Exactly) > days.Length;
        return Math.Abs(turn - median) <= (areExact ? 1 + Exactly : roundingDays) ? turn : day;
    }

    /// <summary>Whether the terms that reach past each end of an extract have only its days as exposure.</summary>
    /// <param name="areProof">Whether some such terms prove an end that the study does not name.</param>
    private bool CutsTerms(DayRange extract, Func<GivenTerm[], DayRange, bool> areProof)
    {
        bool AreCut(Predicate<GivenTerm> reachesPast, bool isStated)
        {
            GivenTerm[] telling = Array.FindAll(terms, term => reachesPast(term) && !MayBeEither(term, extract));
            int cut = telling.Count(term => IsCut(term, extract));
            int uncut = telling.Count(term => Fits(term, Always) || term.DaysIn(extract) == 0);
            bool mostAreCut = 2 * cut > telling.Length && uncut <= MostUncutPerCut * cut;
            return mostAreCut && (isStated || (cut >= FewestCutTerms && areProof(telling, extract)));
        }

        bool opens =
            extract.First == Always.First
            || AreCut(term => term.Dates.First < extract.First - roundingDays, isStated: extract.First == stated.First);
        bool closes =
            extract.Last == Always.Last
            || AreCut(term => term.Dates.Last > extract.Last + roundingDays, isStated: extract.Last == stated.Last);
        return opens && closes;
    }

    /// <summary>Whether the terms whose days in an extract differ from the commonest are mostly cut too.</summary>
    private bool AgreeOnDifferentDates(GivenTerm[] reaching, DayRange extract)
    {
        int commonest = reaching.CountBy(term => term.DaysIn(extract)).MaxBy(days => days.Value).Key;
        var others = Array.FindAll(reaching, term => Math.Abs(term.DaysIn(extract) - commonest) > 2 * roundingDays);
        int cut = others.Count(term => IsCut(term, extract));
        return cut >= FewestCutTerms && 2 * cut > others.Length;
    }

    private bool IsCut(GivenTerm term, DayRange extract) => Fits(term, extract) && !Fits(term, Always);

    /// <summary>Two rows for half a year may be two vehicles that are cut, or two parts of one that is not.</summary>
    private bool MayBeEither(GivenTerm term, DayRange extract) =>
        Fits(term, extract) && Fits(term, Always) && term.Days <= term.Rows * term.DaysIn(extract) + roundingDays;

    /// <summary>The exposure is that of a whole number of vehicles, for the term's days within an extract.</summary>
    private bool Fits(GivenTerm term, DayRange extract)
    {
        int days = term.DaysIn(extract);

        // Any exposure is nearly that of some number of vehicles for a short time.
        double vehicles =
            days > FewestRoundingsForAFleet * roundingDays ? Math.Max(1, Math.Round(term.Days / days)) : 1;
        return days > 0 && Math.Abs(term.Days - vehicles * days) <= roundingDays;
    }
}
