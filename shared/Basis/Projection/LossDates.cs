namespace Ratewright.Bases;

/// <summary>When the new rates apply.</summary>
/// <param name="EffectiveDay">The day on which they start.</param>
/// <param name="RatesMonths">How long they stay in force.</param>
/// <param name="PolicyMonths">The term of a policy.</param>
internal sealed record NewRates(int EffectiveDay, int RatesMonths, int PolicyMonths)
{
    public DayRange Days => DayRange.MonthsFrom(EffectiveDay, RatesMonths);

    /// <summary>In years. A policy's mean loss occurs so long after its start.</summary>
    public double HalfTerm => PolicyMonths / 2.0 / PeriodScheme.MonthsInYear;
}

/// <summary>The mean dates of loss between which trends run, as <see cref="Day.InYears"/> counts time.</summary>
internal sealed class LossDates(RecordedExperience recorded, NewRates rates, OnLevelling onLevelling)
{
    private ExperienceTimeline Timeline => recorded.Timeline;

    /// <summary>Half a term after the mean day on which policies are written at the new rates.</summary>
    public double UnderNewRates()
    {
        double ifEven = rates.Days.Start + rates.RatesMonths / 2.0 / PeriodScheme.MonthsInYear;
        return (MeanRenewal() ?? ifEven) + rates.HalfTerm;
    }

    /// <summary>For each of the timeline's periods of claims.</summary>
    /// <exception cref="InputException">The calendar does not place the periods.</exception>
    public double[] ByPeriod()
    {
        var split = Timeline.ClaimPeriods;
        double[]? ofExposure = split is { Covers: not null, PlacesRows: true } ? OfEarnedExposure(split) : null;
        return
        [
            .. split.Calendar.Periods.Select(
                (period, place) => ofExposure?[place] is { } mean && !double.IsNaN(mean) ? mean : OfEvenWritings(period)
            ),
        ];
    }

    /// <summary>The same for experience that a study says is of one year.</summary>
    public double OfYear(int year) =>
        year + 0.5 + (Timeline.Basis == ExperienceBasis.Underwriting ? rates.HalfTerm : 0);

    /// <returns>NaN for a period without exposure.</returns>
    private double[] OfEarnedExposure(PeriodSplit split)
    {
        var years = new double[split.Calendar.Count];
        var moments = new double[split.Calendar.Count];
        split.Visit(recorded.Rows, (row, place, share) =>
        {
            var earned = split.EarnedIn(row, place);
            double exposure = share * recorded.Exposure[row];
            years[place] += exposure;
            moments[place] += exposure * (earned.Start + earned.End) / 2;
        });
        return [.. moments.Zip(years, (moment, exposure) => moment / exposure)];
    }

    private double OfEvenWritings(ExperiencePeriod period)
    {
        Require.That(
            period.Days is not null,
            "effective",
            "needs dates of cover, or periods that the calendar places, such as 2023 or 2023-01; use `to` instead"
        );
        var days = period.Days.Value;
        var window = Timeline.Window!.Value;
        bool isOfUnderwriting = Timeline.Basis == ExperienceBasis.Underwriting && Timeline.LossPeriods is null;
        if (isOfUnderwriting)
            return period.CutShort ? OfCutWritings(days, window.End) : (days.Start + days.End) / 2 + rates.HalfTerm;
        var observed = days.Within(window) is { Days: > 0 } seen ? seen : days;
        return (observed.Start + observed.End) / 2;
    }

    /// <summary>The mean time of the exposure that even writings have earned by some time.</summary>
    private double OfCutWritings(DayRange period, double until)
    {
        double years = 0;
        double moment = 0;
        for (int day = period.First; day <= period.Last; day++)
        {
            double written = (Day.InYears(day) + Day.InYears(day + 1)) / 2;
            double earned = Math.Clamp(until - written, 0, 2 * rates.HalfTerm);
            years += earned;
            moment += earned * (written + earned / 2);
        }

        return moment / years;
    }

    /// <returns>
    /// The mean day on which the policies in force renew under the new rates; null without dates, or if none does.
    /// </returns>
    private double? MeanRenewal()
    {
        if (Timeline.Covers is not { } covers)
            return null;
        var premiums = onLevelling.Charged(recorded.Premium);
        int[] termStarts = TermStarts.Of(covers, recorded.Policy, rates.PolicyMonths, premiums);
        var inForce = ReviewedRows.InForce(covers, recorded.Exposure, recorded.Policy);
        var risksByStart = inForce
            .Rows.Zip(inForce.Years, (row, risks) => (Start: termStarts[row], Risks: risks))
            .AggregateBy(term => term.Start, 0.0, (sum, term) => sum + term.Risks);

        double renewals = 0;
        double moment = 0;
        foreach (var (start, risks) in risksByStart)
        {
            foreach (int day in RenewalsOf(start))
            {
                renewals += risks;
                moment += risks * Day.InYears(day);
            }
        }

        return renewals > 0 ? moment / renewals : null;
    }

    private IEnumerable<int> RenewalsOf(int termStart) =>
        Enumerable
            .Range(0, int.MaxValue)
            .Select(terms => Day.AddMonths(termStart, terms * rates.PolicyMonths))
            .SkipWhile(day => day < rates.EffectiveDay)
            .TakeWhile(rates.Days.Contains);
}
