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
            bool isOfPart = Fits(years[row], inPeriod) || Fits(years[row], earnedInPeriod);
            bool isOfTerm = Fits(years[row], dates.DaysWritten(row)) || Fits(years[row], dates.DaysElapsed(row));
            if (isOfPart != isOfTerm)
                votes += isOfPart ? 1 : -1;
        }

        return votes > 0;
    }

    /// <summary>By row, the share of the exposure given that was observed.</summary>
    /// <param name="keys">Null without ids.</param>
    public double[] SharesObserved(RowKeys? keys)
    {
        int[] cut = [.. Enumerable.Range(0, years.Length).Where(row => dates.Days(row) < dates.DaysWritten(row))];
        var ofTerms = OfSplitTerms(cut, keys);

        int OwnVote(int row) =>
            ofTerms.TryGetValue(row, out double ofTerm) ? VoteOfFleet(row, ofTerm) : VoteOfVehicle(row, years[row]);

        // A lone row that is no single vehicle may still be a fleet, which is enough for the table's vote.
        int VoteForTable(int row)
        {
            int own = OwnVote(row);
            return own != 0 || ofTerms.ContainsKey(row) ? own : VoteOfFleet(row, years[row]);
        }

        int votesForEarned = cut.Sum(VoteForTable);

        double DaysGivenFor(int row)
        {
            if (!dates.IsCut(row))
                return DaysElapsed(row);

            // A row that does not tell follows the others.
            int own = OwnVote(row);
            return DaysOfCutRow(row, own != 0 ? own : votesForEarned);
        }

        var shares = new double[years.Length];
        for (int row = 0; row < shares.Length; row++)
            shares[row] = dates.Days(row) > 0 ? dates.Days(row) / DaysGivenFor(row) : 1;
        return shares;
    }

    /// <summary>1 if an exposure is earned, -1 if it is written, and 0 if it may be either or is neither.</summary>
    private static int Vote(bool fitsEarned, bool fitsWritten) => (fitsEarned ? 1 : 0) - (fitsWritten ? 1 : 0);

    private int VoteOfVehicle(int row, double given) =>
        Vote(Fits(given, DaysElapsed(row)), !dates.IsOpen(row) && Fits(given, DaysWritten(row)));

    private int VoteOfFleet(int row, double given) =>
        Vote(FitsFleet(given, DaysElapsed(row)), FitsFleet(given, DaysWritten(row)));

    /// <summary>A policy's rows with the same dates may each have a part of that term's exposure.</summary>
    /// <returns>By such a row, the years of them all.</returns>
    private Dictionary<int, double> OfSplitTerms(int[] rows, RowKeys? keys)
    {
        if (keys is null or { AreUnique: true })
            return [];
        var terms = rows.Where(row => keys[row] != RowKeys.None && years[row] > 0)
            .GroupBy(row => (Policy: keys[row], Dates: dates.Written(row)));
        var byRow =
            from term in terms
            where term.Count() > 1
            let total = term.Sum(row => years[row])
            from row in term
            select (row, total);
        return byRow.ToDictionary();
    }

    /// <summary>The days that the exposure is for, on a row whose cover runs past the valuation date.</summary>
    private double DaysOfCutRow(int row, int votesForEarned)
    {
        double elapsed = DaysElapsed(row);
        double given = Math.Abs(years[row]) * Day.InYear;
        bool isEarned = votesForEarned == 0 ? given <= elapsed + 1 : votesForEarned > 0;
        if (isEarned)
            return elapsed;
        return dates.IsOpen(row) ? Math.Max(given, elapsed) : DaysWritten(row);
    }

    private double DaysElapsed(int row) => dates.DaysWithin(row, (dates.Extract.First, dates.Last(row)));

    private double DaysWritten(int row) =>
        dates.IsOpen(row) ? DaysElapsed(row) : dates.DaysWithin(row, (dates.Extract.First, dates.Extract.Last));

    private bool Fits(double given, double days) =>
        days > 0 && Math.Abs(Math.Abs(given) - days / Day.InYear) <= roundingYears;

    /// <summary>The exposure is that of a whole number of vehicles for so many days.</summary>
    private bool FitsFleet(double given, double days) =>
        Fits(given, days * Math.Max(1, Math.Round(Math.Abs(given) * Day.InYear / days)));
}
