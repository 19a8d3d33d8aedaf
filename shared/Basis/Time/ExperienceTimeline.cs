namespace Ratewright.Bases;

/// <summary>When a portfolio's experience was observed, and how it divides into periods.</summary>
/// <param name="Periods">Those of yearly figures, of treaty years and of premiums.</param>
internal sealed record ExperienceTimeline(PeriodSplit Periods)
{
    /// <summary>Null if nothing is dated.</summary>
    public ExperienceBasis? Basis { get; init; }

    /// <summary>The days observed; null if the calendar does not place them.</summary>
    public DayRange? Window { get; init; }

    /// <summary>Null without dates of cover.</summary>
    public CoverDates? Covers => Periods.Covers;

    /// <summary>Each row's period as the policies' own column names it; null without one.</summary>
    public int[]? NamedPeriods { get; init; }

    /// <summary>The periods of loss, where claims are projected by those and not by <see cref="Periods"/>.</summary>
    public PeriodSplit? LossPeriods { get; init; }

    /// <summary>A full year's exposure of the book as it stands; null if the latest year's own rate tells it.</summary>
    public double? YearlyExposure { get; init; }

    /// <summary>The periods by which claims are developed and trended.</summary>
    public PeriodSplit ClaimPeriods => LossPeriods ?? Periods;

    /// <summary>
    /// No column names a period or a date of loss, so a study may say in which year the claims arose.
    /// </summary>
    public bool MayBeGivenAYear =>
        !Periods.Calendar.IsNamed || (Covers is not null && NamedPeriods is null && LossPeriods is null);

    /// <summary>A full year's exposure of the book as it stands; null if the rows cannot be told by period.</summary>
    public double? ExposureAsItStands(double[] exposure)
    {
        if (YearlyExposure is not null || Periods.Sum(exposure.Length, row => exposure[row]) is not { } byPeriod)
            return YearlyExposure;
        var periods = Periods.Calendar.Periods;
        var latest = periods.Zip(byPeriod).Where(own => own.First.Year == periods[^1].Year).ToArray();
        return latest.Sum(own => own.Second) / latest.Sum(own => own.First.Length);
    }
}
