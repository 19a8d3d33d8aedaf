namespace Ratewright.Bases;

/// <summary>Says where the years that the experience counts for rest on an assumption.</summary>
internal static class AssumedYears
{
    public static void Warn(ExperienceTimeline timeline, RowTimes rows, ClaimTimes claims, Calculation calculation)
    {
        var calendar = timeline.Periods.Calendar;
        bool countsAsOneYear = calendar.Count > 1 && Math.Round(calendar.Years, 2) == 1;
        if ((calendar.Count == 2 || countsAsOneYear) && claims.Days is not null && rows.AreUndatedAndAnnual)
            calculation.Warn(
                "years_taken_from_losses",
                $"The policies have no dates. To judge by their losses, which fall in {calendar.Labels}, the "
                    + $"experience is {calendar.Years:0.##} times a year's. Yearly figures, such as a layer's burning "
                    + "cost, are divided by that. If it is wrong, set portfolio.observed_from and valuation_date or, "
                    + "if the policies are one underwriting year's, leave out claims.date."
            );

        bool isLonePartOfYear = calendar.Periods is [{ Days.Days: < 365 }];
        if (isLonePartOfYear && timeline.Basis == ExperienceBasis.Underwriting)
            calculation.Warn(
                "lone_underwriting_period",
                $"All the policies were written in {calendar[0].Label}, and they count for {calendar.Years:0.##} years "
                    + "of the book. Nothing tells how much it writes in the rest of the year, so yearly figures, such "
                    + "as a layer's burning cost, may be several times too high or too low. Give a year's policies or, "
                    + "if these are the whole book, a column of years as policies.period."
            );
    }
}
