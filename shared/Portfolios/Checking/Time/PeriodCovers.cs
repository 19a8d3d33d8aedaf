namespace Ratewright.Portfolios;

/// <summary>What the dates of cover of one period's rows say of how much of it is earned.</summary>
internal sealed class PeriodCovers(Cover cover, IReadOnlyList<int> rows)
{
    /// <summary>The earliest start of cover, which shows when a fiscal year began.</summary>
    public double FirstDay { get; } = rows.Min(cover.First);

    /// <summary>Some cover runs on beyond the valuation date.</summary>
    public bool AreCut { get; } = rows.Any(cover.IsCut);

    /// <summary>The share of the whole period's exposure that is earned by the valuation date.</summary>
    /// <remarks>
    /// Where most covers end within the period, that is the share of its time that has passed. Where most run on, it is
    /// a period of underwriting, whose exposure is earned later. Its covers that are still to start are taken to come
    /// at the pace of those since its first day.
    /// </remarks>
    /// <param name="elapsed">The share of the period's days up to the valuation date.</param>
    public double ShareEarned(double firstDay, double lastDay, double elapsed)
    {
        if (!AreCut)
            return elapsed;
        double written = rows.Sum(cover.DaysWritten);
        double runningOn = rows.Where(row => cover.EndsAfter(row, lastDay)).Sum(cover.DaysWritten);
        if (runningOn <= written / 2)
            return elapsed;

        double atOnce = rows.Where(row => cover.First(row) <= firstDay).Sum(cover.DaysWritten);
        double whole = atOnce + (written - atOnce) / elapsed;
        return rows.Sum(cover.Days) / whole;
    }
}
