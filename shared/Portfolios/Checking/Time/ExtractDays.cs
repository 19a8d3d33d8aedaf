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

    /// <returns>With the calendar's own first or last day where the exposure is not cut.</returns>
    public DayRange Find()
    {
        int[] firsts = Candidates(stated.First, Always.First, term => term.Dates.Last + 1 - term.Days, monthDay: 0);
        int[] lasts = Candidates(stated.Last, Always.Last, term => term.Dates.First - 1 + term.Days, monthDay: -1);
        var shown =
            from first in firsts
            from last in lasts
            where first <= last
            let extract = new DayRange(first, last)
            where extract == Always || IsShown(extract)
            select extract;
        var likeliest = shown.MaxBy(extract => terms.Count(term => Fits(term, extract)));

        // At the valuation date, each row shows for itself whether it is earned or written.
        return likeliest.Last == stated.Last ? likeliest with { Last = Always.Last } : likeliest;
    }

    public static void Report(DayRange extract, DayRange stated, string column, Calculation calculation)
    {
        string[] cuts =
        [
            .. extract.First > stated.First ? [$"starts on {Day.Text(extract.First)}"] : Array.Empty<string>(),
            .. extract.Last < stated.Last ? [$"stops on {Day.Text(extract.Last)}"] : Array.Empty<string>(),
        ];
        if (cuts.Length > 0)
            calculation.Warn(
                "extract_taken_from_exposure",
                $"The exposure in column '{column}' {string.Join(" and ", cuts)}, although the dates of cover run "
                    + "further. The experience is taken to do so too, and losses outside it are left out. To confirm "
                    + "this, set portfolio.observed_from and valuation_date."
            );
    }

    /// <summary>No cut, the study's own day, and the days on which most short terms agree. Ties go to the first.</summary>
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
        int turn = new[] { month, month + 1 }
            .Select(own => Day.FirstOfMonth(own) + monthDay)
            .MinBy(own => Math.Abs(own - day));

        // Exact exposures may still count the last day or not.
        bool areExact = 2 * days.Count(own => Math.Abs(own - day) <= Exactly) > days.Length;
        return Math.Abs(turn - median) <= (areExact ? 1 + Exactly : roundingDays) ? turn : day;
    }

    private bool IsShown(DayRange extract)
    {
        GivenTerm[] earlier = Array.FindAll(terms, term => term.Dates.First < extract.First - roundingDays);
        GivenTerm[] later = Array.FindAll(terms, term => term.Dates.Last > extract.Last + roundingDays);
        bool opens = extract.First == Always.First || AreCut(earlier, extract, isStated: extract.First == stated.First);
        bool closes = extract.Last == Always.Last || AreCut(later, extract, isStated: extract.Last == stated.Last);
        return opens && closes;
    }

    /// <summary>Whether the terms that reach past one end of an extract have only its days as exposure.</summary>
    /// <param name="isStated">The study names that end itself.</param>
    private bool AreCut(GivenTerm[] reaching, DayRange extract, bool isStated)
    {
        bool IsCut(GivenTerm term) => Fits(term, extract) && !Fits(term, Always);
        bool IsUncut(GivenTerm term) => Fits(term, Always) || term.Dates.Within(extract).Days == 0;
        bool MostAreCut(GivenTerm[] some) => 2 * some.Count(IsCut) > some.Length;

        GivenTerm[] cut = Array.FindAll(reaching, IsCut);
        if (!MostAreCut(reaching) || reaching.Count(IsUncut) > MostUncutPerCut * cut.Length)
            return false;
        if (isStated)
            return true;

        // Terms with the same dates also agree if their exposure is a season, or the insurer's share.
        int DaysIn(GivenTerm term) => term.Dates.Within(extract).Days;
        int commonest = cut.CountBy(DaysIn).MaxBy(days => days.Value).Key;
        GivenTerm[] others = Array.FindAll(reaching, term => Math.Abs(DaysIn(term) - commonest) > 2 * roundingDays);
        return others.Count(IsCut) >= FewestCutTerms && MostAreCut(others);
    }

    /// <summary>The exposure is that of a whole number of vehicles, for the term's days within an extract.</summary>
    private bool Fits(GivenTerm term, DayRange extract)
    {
        int days = term.Dates.Within(extract).Days;

        // Any exposure is nearly that of some number of vehicles for a short time.
        double vehicles =
            days > FewestRoundingsForAFleet * roundingDays ? Math.Max(1, Math.Round(term.Days / days)) : 1;
        return days > 0 && Math.Abs(term.Days - vehicles * days) <= roundingDays;
    }
}
