namespace Ratewright.Bases;

/// <summary>Recognises the dates of loss of one year's policies, which may fall in several calendar years.</summary>
internal static class LossesOfOneYear
{
    private const double FewestStandardErrors = 3;

    /// <summary>Twelve months that hold all the losses.</summary>
    /// <returns>Null if there are none such, or if a calendar year will do.</returns>
    public static DayRange? AcrossNewYear(int[]? lossDays, int? valuationDay)
    {
        if (lossDays is null)
            return null;
        var losses = new DayRange(lossDays.Min(), lossDays.Max());
        if (PeriodGrid.CalendarYears.OfDay(losses.First) == PeriodGrid.CalendarYears.OfDay(losses.Last))
            return null;
        DayRange[] years =
        [
            DayRange.YearTo(valuationDay ?? losses.First),
            DayRange.YearFrom(Day.FirstOfMonth(Day.MonthOf(losses.First))),
            DayRange.YearFrom(losses.First),
        ];
        return years.Where(year => losses.Within(year) == losses).Cast<DayRange?>().FirstOrDefault();
    }

    /// <summary>
    /// The losses of policies written through one year rise for twelve months and fall for twelve. The middle half of
    /// that time then has three quarters of them, where a book that stays in force has half.
    /// </summary>
    public static bool AreOfOneUnderwritingYear(int[] lossDays)
    {
        var losses = new DayRange(lossDays.Min(), lossDays.Max());
        if (losses.Days is <= (int)Day.InYear + 1 or > 2 * (int)Day.InYear + 1)
            return false;
        var middle = new DayRange(losses.First + losses.Days / 4, losses.Last - losses.Days / 4);
        double share = (double)lossDays.Count(middle.Contains) / lossDays.Length;
        double standardError = 0.5 / Math.Sqrt(lossDays.Length);

        // In a large book a seasonal peak is significant too, so the share must also be the nearer to three quarters.
        return share - 0.5 > Math.Max(FewestStandardErrors * standardError, (0.75 - 0.5) / 2);
    }
}
