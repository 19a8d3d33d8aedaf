using Ratewright.Portfolios.V1;
using ExperienceBasis = Ratewright.Bases.ExperienceBasis;

namespace Ratewright.Portfolios;

/// <summary>A timeline as the account of the data gives it, which is also how a portfolio stores it.</summary>
internal static class TimelineAccount
{
    /// <param name="scheme">Of the policies' column of periods, if they have one.</param>
    public static void Describe(
        ExperienceTimeline timeline,
        double[] exposure,
        PeriodScheme? scheme,
        DataQuality quality
    )
    {
        var calendar = timeline.Periods.Calendar;
        if (calendar.IsNamed || timeline.Covers is not null)
            quality.Periods.Add(Messages(timeline.Periods, exposure));
        if (timeline.LossPeriods is { } ofLoss)
            quality.LossPeriods.Add(Messages(ofLoss, exposure));
        quality.Years = calendar.Periods.DistinctBy(period => period.Year).Count();
        quality.Basis = (V1.ExperienceBasis?)timeline.Basis ?? V1.ExperienceBasis.Unspecified;
        quality.PeriodMonths = scheme?.Months ?? 0;
        quality.PeriodsAreFiscal = scheme?.IsFiscal ?? false;
        if (timeline.Window is { } window)
        {
            quality.ObservedFrom = Day.Text(window.First);
            quality.ObservedTo = Day.Text(window.Last);
        }

        if (timeline.ExposureAsItStands(exposure) is { } yearly)
            quality.YearlyExposure = yearly;
    }

    /// <param name="namedPeriods">By the policies' own column.</param>
    /// <param name="rowPeriods">On the timeline's basis.</param>
    public static ExperienceTimeline Restore(
        DataQuality quality,
        int[]? namedPeriods,
        int[]? rowPeriods,
        CoverDates? covers,
        CostTable costs
    )
    {
        var calendar =
            quality.Periods.Count > 0 ? CalendarOf(quality.Periods) : WholeYears(quality, namedPeriods, costs);
        bool hasWindow = quality.ObservedFrom.Length > 0;
        return new ExperienceTimeline(new PeriodSplit(calendar, rowPeriods, covers))
        {
            Basis = quality.Basis == V1.ExperienceBasis.Unspecified ? null : (ExperienceBasis)quality.Basis,
            Window = hasWindow ? new DayRange(Day.OfText(quality.ObservedFrom), Day.OfText(quality.ObservedTo)) : null,
            NamedPeriods = namedPeriods,
            LossPeriods =
                quality.LossPeriods.Count > 0 ? new PeriodSplit(CalendarOf(quality.LossPeriods), null, covers) : null,
            YearlyExposure = quality.HasYearlyExposure ? quality.YearlyExposure : null,
        };
    }

    private static IEnumerable<Period> Messages(PeriodSplit split, double[] exposure)
    {
        double[]? years = split.Sum(exposure.Length, row => exposure[row]);
        foreach (var (place, period) in split.Calendar.Periods.Index())
        {
            var message = new Period
            {
                Number = period.Number,
                Label = period.Label,
                Year = period.Year,
                Length = period.Length,
                Middle = period.Middle,
                CutShort = period.CutShort,
                PartlyCovered = period.PartlyCovered,
                FirstDay = period.Days is { } from ? Day.Text(from.First) : "",
                LastDay = period.Days is { } to ? Day.Text(to.Last) : "",
            };
            if (years is not null)
                message.Exposure = years[place];
            yield return message;
        }
    }

    private static PeriodCalendar CalendarOf(IEnumerable<Period> periods)
    {
        static ExperiencePeriod Restored(Period period) =>
            new(period.Number, period.Label, period.Year, period.Length, period.Middle)
            {
                CutShort = period.CutShort,
                PartlyCovered = period.PartlyCovered,
                Days =
                    period.FirstDay.Length > 0
                        ? new DayRange(Day.OfText(period.FirstDay), Day.OfText(period.LastDay))
                        : null,
            };

        return new PeriodCalendar([.. periods.Select(Restored)]);
    }

    /// <summary>The calendar of a portfolio that was stored without one, in which every period is a year.</summary>
    private static PeriodCalendar WholeYears(DataQuality quality, int[]? rowPeriods, CostTable costs)
    {
        int firstClaimYear = costs.Period.DefaultIfEmpty().Min();
        IEnumerable<int> years = rowPeriods?.Distinct().Order()
            ?? Enumerable.Range(firstClaimYear, Math.Max(1, quality.Years));
        return new PeriodCalendar([.. years.Select(ExperiencePeriod.WholeYear)]);
    }
}
