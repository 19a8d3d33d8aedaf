namespace Ratewright.Bases;

/// <summary>
/// Measures periods of underwriting whose written exposure is not known. Each day observed is one day of the whole
/// book,
/// and is shared among the periods by the risks that they have in force.
/// </summary>
internal static class SharesOfBook
{
    /// <summary>A period that began after the opening and is fully earned keeps its length.</summary>
    /// <param name="exposure">By row, as is the policy.</param>
    public static PeriodCalendar Calendar(PeriodSplit split, double[] exposure, int[] policy)
    {
        var covers = split.Covers!;
        var window = covers.Window;
        double[][] risks = RisksByDay(split, exposure);
        double[] book = [.. Enumerable.Range(0, window.Days).Select(day => risks.Sum(ofPeriod => ofPeriod[day]))];

        // Covers that run off after the last start are a part of the book as it then stood.
        int lastStart = InForceDays.BeforeRunOff(covers, policy) - window.First;
        double YearsOn(int day, double own)
        {
            double whole = Math.Max(book[day], book[Math.Min(day, lastStart)]);
            double oneDay = Day.InYears(window.First + day + 1) - Day.InYears(window.First + day);
            return own > 0 ? oneDay * own / whole : 0;
        }

        ExperiencePeriod Measured(ExperiencePeriod period, double[] byDay)
        {
            bool isWhole =
                period.Days!.Value.First >= window.First
                && period is { Length: 1, CutShort: false }
                && byDay[lastStart] == 0;
            return isWhole ? period : period with { Length = byDay.Select((own, day) => YearsOn(day, own)).Sum() };
        }

        return new PeriodCalendar([.. split.Calendar.Periods.Zip(risks, Measured)]);
    }

    /// <returns>By period, and by day of the window, the exposure earned.</returns>
    private static double[][] RisksByDay(PeriodSplit split, double[] exposure)
    {
        var covers = split.Covers!;
        var bySpan = Enumerable
            .Range(0, covers.Rows)
            .AggregateBy(
                row => (Period: split.RowPeriods![row], Days: covers.Earned(row)),
                0.0,
                (sum, row) => sum + exposure[row]
            );
        double[][] risks = [.. split.Calendar.Periods.Select(_ => new double[covers.Window.Days])];
        foreach (var ((period, days), years) in bySpan)
        {
            foreach (
                ref double onDay in risks[split.Calendar.PlaceOf(period)]
                    .AsSpan(days.First - covers.Window.First, days.Days)
            )
                onDay += years / days.Days;
        }

        return risks;
    }
}
