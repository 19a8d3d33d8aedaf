namespace Ratewright.Portfolios;

/// <summary>Finds a part of a vehicle that most terms' exposure is for, as under coinsurance.</summary>
internal static class InsuredShare
{
    /// <summary>Terms with fewer different dates cannot tell a share from a cut.</summary>
    private const int FewestDates = 5;

    private const double LeastShareAgreeing = 0.8;

    /// <summary>A term with less exposure than so many roundings agrees with almost any share.</summary>
    private const double FewestRoundings = 10;

    private const double NearlyWhole = 0.95;

    /// <param name="stated">The days that the study says were observed. The exposure may be cut at either end.</param>
    /// <param name="roundingDays">How far rounding may have moved an exposure.</param>
    /// <returns>1 if there is none.</returns>
    public static double Of(GivenTerm[] terms, DayRange stated, double roundingDays)
    {
        var always = DayRange.Always;
        GivenTerm[] different =
        [
            .. terms.Where(term => term.Days > FewestRoundings * roundingDays).DistinctBy(term => term.Dates),
        ];
        if (stated == always || different.Length < FewestDates)
            return 1;

        (double Share, int Terms) Agreed(DayRange extract)
        {
            double[] shares =
            [
                .. different
                    .Where(term => term.DaysIn(extract) > 0)
                    .Select(term => term.Days / term.DaysIn(extract))
                    .Order(),
            ];
            double median = shares.ElementAtOrDefault(shares.Length / 2);
            return (
                median,
                different.Count(term => Math.Abs(term.Days - median * term.DaysIn(extract)) <= roundingDays)
            );
        }

        DayRange[] extracts =
        [
            stated,
            stated with
            {
                First = always.First,
            },
            stated with
            {
                Last = always.Last,
            },
            always,
        ];
        var (share, agreeing) = extracts.Select(Agreed).MaxBy(own => own.Terms);
        return share is > 0 and < NearlyWhole && agreeing >= LeastShareAgreeing * different.Length ? share : 1;
    }
}
