namespace Ratewright.Bases;

/// <summary>The parallelogram: without dates of cover, policies are taken to be written evenly over time.</summary>
/// <remarks>Times and terms are in years, as <see cref="Day.InYears"/> counts them.</remarks>
internal static class EvenWritings
{
    /// <summary>Periods of underwriting with annual policies, each for the share that is earned by a day.</summary>
    public static PeriodCalendar Calendar(ExperiencePeriod[] whole, int? valuationDay)
    {
        ExperiencePeriod Earned(ExperiencePeriod period)
        {
            if (valuationDay is not { } day || period.Days is not { } days || DayRange.YearFrom(days.Last).Last <= day)
                return period;
            double length = Exposure(ExperienceBasis.Underwriting, days, term: 1, Day.InYears(day + 1), []).Sum();
            double middle = period.Middle - (period.Length - length) / 2;
            return period with { Length = length, Middle = middle, CutShort = true };
        }

        return new PeriodCalendar(Array.ConvertAll(whole, Earned));
    }

    /// <summary>The mean share of a year that the annual policies written in a period have earned by a day.</summary>
    public static double ShareEarned(DayRange period, int? valuationDay)
    {
        if (valuationDay is not { } day || DayRange.YearFrom(period.Last).Last <= day)
            return 1;
        var written = period with { Last = Math.Min(period.Last, day) };
        double earned = Exposure(ExperienceBasis.Underwriting, written, term: 1, Day.InYears(day + 1), []).Sum();
        return earned / (written.End - written.Start);
    }

    /// <summary>What a period has earned by some time, from the policies written between each two breaks.</summary>
    /// <param name="breaks">Rising. The first part is that written before the first break.</param>
    /// <returns>In years, for a book of one policy.</returns>
    public static double[] Exposure(ExperienceBasis basis, DayRange period, double term, double until, double[] breaks)
    {
        double start = period.Start;
        double end = period.End;
        bool isAccident = basis == ExperienceBasis.Accident;
        double earningEnds = isAccident ? Math.Min(end, until) : until;
        double ShareEarned(double written) =>
            Math.Max(0, Math.Min(written + term, earningEnds) - Math.Max(written, start)) / term;

        // The share is linear between these times, so trapezia are exact.
        double firstWritten = isAccident ? start - term : start;
        double[] corners = [firstWritten, start, end, earningEnds - term, earningEnds, .. breaks];
        double[] times = [.. corners.Where(time => time >= firstWritten && time <= end).Order()];
        var parts = new double[breaks.Length + 1];
        foreach (var (from, to) in times.Zip(times.Skip(1)))
        {
            int part = breaks.Count(time => time <= from);
            parts[part] += (to - from) * (ShareEarned(from) + ShareEarned(to)) / 2;
        }

        return parts;
    }
}
