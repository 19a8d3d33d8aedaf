namespace Ratewright.Bases;

/// <summary>
/// Notices time that is taken as observed and has no claims, as when two extracts cover different dates.
/// </summary>
internal sealed class MissingClaims(RecordedExperience recorded, Calculation calculation)
{
    // A Poisson count with this mean is 0 about once in five hundred million times.
    public const double ClaimsThatProveAGap = 20;
    private const int MostNamed = 5;

    private ExperienceTimeline Timeline => recorded.Timeline;

    /// <param name="claimPeriods">Each claim's period, with or without a cost.</param>
    /// <param name="lossDays">Each claim's date of loss; null if they have none.</param>
    public void Check(int[] claimPeriods, int[]? lossDays)
    {
        CheckPeriods(claimPeriods);
        if (recorded.Rows == 0)
            new EmptyPeriods(Timeline.Periods.Calendar, claimPeriods, calculation).Check(atEnds: lossDays is null);
        if (lossDays is not { Length: > 1 } || Timeline.Window is not { } window)
            return;

        // One underwriting year has few losses at either end, and without dates its exposure does not show that.
        bool thinsOut =
            Timeline is { Covers: null, NamedPeriods: null }
            && recorded.Rows > 0
            && LossesOfOneYear.AreOfOneUnderwritingYear(lossDays);
        if (!thinsOut)
            CheckEnds([.. lossDays.Order()], window);
    }

    private void CheckPeriods(int[] claimPeriods)
    {
        var calendar = Timeline.Periods.Calendar;
        if (calendar.Count < 2 || Timeline.Periods.Sum(recorded.Rows, row => recorded.Exposure[row]) is not { } years)
            return;
        double[] claims = ClaimsByPeriod(claimPeriods);
        double frequency = claims.Sum() / years.Where((_, place) => claims[place] > 0).Sum();
        bool IsGap(int place) => claims[place] == 0 && frequency * years[place] >= ClaimsThatProveAGap;
        int[] gaps = [.. Enumerable.Range(0, calendar.Count).Where(IsGap)];
        if (gaps.Length == 0)
            return;

        double claimsDue = frequency * gaps.Sum(place => years[place]);
        string[] empty = Array.ConvertAll(gaps, place => calendar[place].Label);
        string named = string.Join(", ", empty.Take(MostNamed)) + (empty.Length > MostNamed ? " and more" : "");
        calculation.Warn(
            "period_without_claims",
            $"The policies have exposure in {named}, but no claim, where about {claimsDue:N0} are due. "
                + "If those claims are missing or filtered out, every price is too low: leave out the same periods "
                + "with policies.where, or set portfolio.observed_from and valuation_date.",
            empty.Length,
            empty
        );
    }

    private double[] ClaimsByPeriod(int[] claimPeriods)
    {
        var split = Timeline.Periods;
        if (!split.SharesRows)
            return split.Sum(recorded.Rows, ClaimsOfRow)!;
        var claims = new double[split.Calendar.Count];
        foreach (int number in claimPeriods)
            claims[split.Calendar.PlaceOf(number)]++;
        return claims;
    }

    private double ClaimsOfRow(int row)
    {
        double claims = 0;
        for (int peril = 0; peril < recorded.Perils.Count; peril++)
            claims += recorded.Perils[peril].Counts[row];
        return claims;
    }

    /// <param name="lossDays">Rising.</param>
    private void CheckEnds(int[] lossDays, DayRange window)
    {
        var withLosses = new DayRange(lossDays[0], lossDays[^1]);
        if (ExposureIn(withLosses) is not (> 0 and var yearsWithLosses) || withLosses.Days == 1)
            return;
        double frequency = lossDays.Length / yearsWithLosses;

        // Losses may all be dated to the first of their month, so a gap must be longer than any between them.
        int longestLull = lossDays.Zip(lossDays.Skip(1), (day, next) => next - day).Max();
        double ClaimsDue(DayRange gap) => gap.Days > longestLull ? frequency * ExposureIn(gap)!.Value : 0;

        double dueBefore = ClaimsDue(window with { Last = withLosses.First - 1 });
        double dueAfter = ClaimsDue(window with { First = withLosses.Last + 1 });
        if (dueBefore >= ClaimsThatProveAGap)
            calculation.Warn(
                "claims_start_late",
                $"The experience is taken to start on {Day.Text(window.First)}, but there is no claim before "
                    + $"{Day.Text(withLosses.First)}, where about {dueBefore:N0} are due. If the claims cover only "
                    + $"part of that time, prices are about {Shortfall(dueBefore, lossDays.Length):P0} too low: give "
                    + "their first day as portfolio.observed_from, as valuation_date gives their last."
            );

        // A ledger that is booked up to the valuation date lacks only the losses that have not reached it yet.
        bool isBookedToTheEnd =
            recorded.Ledger is { IsValued: true } ledger && ledger.Cells.Any(cell => cell.MonthsBack == 0);
        if (dueAfter >= ClaimsThatProveAGap && !isBookedToTheEnd)
            calculation.Warn(
                "claims_end_early",
                $"The experience is taken to end on {Day.Text(window.Last)}, but there is no claim after "
                    + $"{Day.Text(withLosses.Last)}, where about {dueAfter:N0} are due. If the claims cover only "
                    + $"part of that time, prices are about {Shortfall(dueAfter, lossDays.Length):P0} too low: give "
                    + "their last day as portfolio.valuation_date."
            );
    }

    private static double Shortfall(double missing, double recordedClaims) => missing / (missing + recordedClaims);

    /// <summary>In policy-years or, without policies by period, in years.</summary>
    /// <returns>Null for underwriting periods without dates of cover, which do not tell when they earn.</returns>
    private double? ExposureIn(DayRange days)
    {
        static double ShareOf(DayRange whole, DayRange part) => (double)whole.Within(part).Days / whole.Days;

        if (Timeline.Covers is { } covers)
            return Enumerable
                .Range(0, recorded.Rows)
                .Sum(row => recorded.Exposure[row] * ShareOf(covers.Earned(row), days));
        if (Timeline.Basis == ExperienceBasis.Underwriting)
            return null;
        var periods = Timeline.Periods.Calendar.Periods;
        double[] years = Timeline.Periods.Sum(recorded.Rows, row => recorded.Exposure[row])
            ?? [.. periods.Select(period => period.Length)];
        return periods
            .Zip(years, (period, own) => own * ShareOf(period.Days!.Value.Within(Timeline.Window!.Value), days))
            .Sum();
    }
}
