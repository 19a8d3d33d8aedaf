namespace Ratewright.Portfolios;

/// <summary>
/// A column of exposure beside dates of cover. It may be for the whole term, for the part that is earned, or for the
/// part that lies in the row's period, and only its agreement with the dates tells which.
/// </summary>
/// <param name="years">By row, as the table gives them.</param>
/// <param name="roundingYears">How far rounding may have moved one.</param>
internal sealed class GivenExposure(double[] years, RowDates dates, double roundingYears)
{
    /// <summary>
    /// Whether most rows whose dates run outside their period have only its part of them as exposure.
    /// </summary>
    public bool IsOfPeriods(Func<int, (double First, double Last)> periodOf, double valuationDay)
    {
        int votes = 0;
        for (int row = 0; row < years.Length; row++)
        {
            var period = periodOf(row);
            double inPeriod = dates.DaysWithin(row, period);
            double earnedInPeriod = dates.DaysWithin(row, period with { Last = Math.Min(period.Last, valuationDay) });
            bool isOfPart = Fits(row, inPeriod) || Fits(row, earnedInPeriod);
            bool isOfTerm = Fits(row, dates.DaysWritten(row)) || Fits(row, dates.DaysElapsed(row));
            if (isOfPart != isOfTerm)
                votes += isOfPart ? 1 : -1;
        }

        return votes > 0;
    }

    /// <summary>By row, the share of the exposure given that was observed.</summary>
    public double[] SharesObserved()
    {
        int[] cut = [.. Enumerable.Range(0, years.Length).Where(row => dates.Days(row) < dates.DaysWritten(row))];
        int votesForEarned = cut.Sum(row =>
            Vote(FitsFleet(row, dates.DaysElapsed(row)), FitsFleet(row, dates.DaysWritten(row)))
        );

        var shares = new double[years.Length];
        for (int row = 0; row < shares.Length; row++)
            shares[row] = dates.Days(row) > 0 ? dates.Days(row) / DaysGivenFor(row, votesForEarned) : 1;
        return shares;
    }

    private static int Vote(bool isFor, bool isAgainst) => (isFor ? 1 : 0) - (isAgainst ? 1 : 0);

    /// <summary>The days that a row's exposure is for. A row that does not tell follows the others.</summary>
    private double DaysGivenFor(int row, int votesForEarned)
    {
        double elapsed = dates.DaysElapsed(row);
        if (!dates.IsCut(row))
            return elapsed;

        double given = Math.Abs(years[row]) * Day.InYear;
        int ownVote = Vote(Fits(row, elapsed), !dates.IsOpen(row) && Fits(row, dates.DaysWritten(row)));
        int vote = ownVote != 0 ? ownVote : votesForEarned;
        bool isEarned = vote == 0 ? given <= elapsed + 1 : vote > 0;
        if (isEarned)
            return elapsed;
        return dates.IsOpen(row) ? Math.Max(given, elapsed) : dates.DaysWritten(row);
    }

    private bool Fits(int row, double days) =>
        days > 0 && Math.Abs(Math.Abs(years[row]) - days / Day.InYear) <= roundingYears;

    /// <summary>The exposure is that of a whole number of vehicles for so many days.</summary>
    private bool FitsFleet(int row, double days) =>
        Fits(row, days * Math.Max(1, Math.Round(Math.Abs(years[row]) * Day.InYear / days)));
}
