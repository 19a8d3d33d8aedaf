namespace Ratewright.Reinsurance.Service;

/// <summary>Warns of years whose exposure would distort an annual figure.</summary>
internal static class ExposureWarnings
{
    private const double NearlyWholeYear = 0.9;

    /// <param name="scaling">Already checked; null if the years are taken as they are.</param>
    public static void Warn(PeriodCalendar calendar, V1.ExposureScaling? scaling, Calculation calculation)
    {
        if (scaling is null)
            WarnOfPartlyCovered(calendar, calculation);
        else if (scaling.Periods.Count > 0)
            WarnOfUnearned(calendar, scaling, calculation);
    }

    private static void WarnOfPartlyCovered(PeriodCalendar calendar, Calculation calculation)
    {
        string[] years = [.. calendar.Periods.Where(year => year.PartlyCovered).Select(year => year.Label)];
        if (years.Length > 0)
            calculation.Warn(
                "years_partly_covered",
                $"The policies cover far less of {string.Join(", ", years)} than of their fullest year, yet each year "
                    + "counts in full, so the annual figures are too low. Set reinsurance.exposure_scaling, or take "
                    + "the underwriting basis.",
                years.Length
            );
    }

    /// <summary>A part year with as much exposure as a whole one was probably not given as earned.</summary>
    private static void WarnOfUnearned(PeriodCalendar calendar, V1.ExposureScaling scaling, Calculation calculation)
    {
        var years = calendar.Periods.GroupBy(period => period.Year).ToArray();
        if (years is not [.., var earlier, var latest])
            return;
        double Exposure(IGrouping<int, ExperiencePeriod> year)
        {
            var numbers = year.Select(period => period.Number).Append(year.Key).ToHashSet();
            return scaling.Periods.Where(given => numbers.Contains(given.Period)).Sum(given => given.Exposure);
        }

        // The ratio should be near the length. Halfway to 1, on the log scale, is its square root.
        double length = latest.Sum(period => period.Length);
        double ratio = Exposure(latest) / (Exposure(earlier) / earlier.Sum(period => period.Length));
        if (length < NearlyWholeYear && ratio > Math.Sqrt(length))
            calculation.Warn(
                "exposure_looks_unearned",
                $"Only {length:P0} of {latest.Key} is observed, yet exposure_scaling gives it {ratio:P0} of the year "
                    + "before. Give each year's exposure as earned so far, or the layers' prices will be wrong."
            );
    }
}
