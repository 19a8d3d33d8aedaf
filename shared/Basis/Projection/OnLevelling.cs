namespace Ratewright.Bases;

/// <summary>A change of all rates, for the terms that start on or after a day.</summary>
/// <param name="Change">Such as 0.05.</param>
internal readonly record struct RateChange(int Day, double Change);

/// <summary>
/// What brings premiums to today's rates: a factor for each period, or else the history of rate changes.
/// </summary>
/// <param name="Levels">By period's number. A period that is not listed has the factor 1.</param>
/// <param name="Changes">In the order of their days.</param>
/// <param name="PolicyMonths">The term of a policy.</param>
internal sealed record OnLevelling(
    IReadOnlyDictionary<int, double> Levels,
    IReadOnlyList<RateChange> Changes,
    int PolicyMonths = PeriodScheme.MonthsInYear
)
{
    // Outside these bounds a change must be a factor or a percentage.
    private const double LowestChange = -0.75;
    private const double HighestChange = 0.9;

    public static OnLevelling None { get; } = new(new Dictionary<int, double>(), []);

    /// <summary>The year of experience that has no periods.</summary>
    public int? Year { get; init; }

    public bool ChangesNothing => Levels.Values.All(factor => factor == 1) && Changes.All(own => own.Change == 0);

    /// <exception cref="InputException">A date is not one, or a change is out of range.</exception>
    public static OnLevelling OfChanges(IEnumerable<(string Date, double Change)> given, int policyMonths)
    {
        RateChange[] changes = InputException.Each("rate_changes", given, entry =>
        {
            Require.That(
                entry.Change is > LowestChange and < HighestChange,
                "change",
                $"must be a ratio, such as 0.05 for a rise of 5%, not {entry.Change}"
            );
            return new RateChange(Day.Parse(entry.Date, "date"), entry.Change);
        });
        Require.Distinct(changes.Select(change => Day.Text(change.Day)), "rate_changes");
        return None with { Changes = [.. changes.OrderBy(change => change.Day)], PolicyMonths = policyMonths };
    }

    /// <summary>Today's rates over those at which each row was charged; null if they are the same.</summary>
    /// <param name="policy">Each row's policy, numbered from 0.</param>
    /// <param name="premium">By row, as charged for the days observed; null if it is not known.</param>
    /// <exception cref="InputException">The rows do not tell when they were written.</exception>
    public double[]? ByRow(ExperienceTimeline timeline, int[] policy, double[]? premium)
    {
        if (ChangesNothing)
            return null;
        if (Changes.Count > 0 && timeline.Covers is { } covers)
            return Array.ConvertAll(TermStarts.Of(covers, policy, PolicyMonths, Charged(premium)), ForTermFrom);

        var periods = timeline.Periods.Calendar.Periods;
        double[] byPeriod = [.. periods.Select(period => ForPeriod(period, timeline))];
        return timeline.Periods.Mean(policy.Length, byPeriod)
            ?? throw new InputException(Setting, "need a period column or dates of cover in the policies");
    }

    /// <summary>An extract that is shorter than a term does not show when most of its policies last renewed.</summary>
    public void WarnOfUnknownTerms(CoverDates? covers, Calculation calculation)
    {
        if (Changes.Count == 0 || covers is not { Firsts: null })
            return;
        int opening = covers.Starts.Min();
        bool isShort = covers.Lasts.Max() < Day.AddMonths(opening, PolicyMonths) - 1 - TermStarts.SlackDays;
        bool mostOpenIt = 2 * covers.Starts.Count(opening) > covers.Rows;
        double missed = ForTermFrom(Day.AddMonths(opening, -PolicyMonths) + 1) / ForTermFrom(opening) - 1;
        if (isShort && mostOpenIt && missed != 0)
            calculation.Warn(
                "term_starts_unknown",
                $"Most rows start on {Day.Text(opening)} and are shorter than a term, so their terms are taken to "
                    + "start then. If some began earlier, their on-level premiums lack rate changes of up to "
                    + $"{100 * missed:+0.#;-0.#}%. Give each term's own dates, or a whole term's rows."
            );
    }

    /// <summary>Each row's premium, beside the rate changes that a renewal would show in it.</summary>
    public ChargedPremiums? Charged(double[]? premium) => premium is null ? null : new(premium, ForTermFrom);

    /// <summary>Today's index of rates over a period's mean index, with policies written evenly.</summary>
    /// <param name="until">The end of the time observed, in years.</param>
    private double ForEvenWritings(ExperienceBasis basis, DayRange period, double until)
    {
        double term = (double)PolicyMonths / PeriodScheme.MonthsInYear;
        double[] breaks = [.. Changes.Select(change => Day.InYears(change.Day))];
        double[] exposure = EvenWritings.Exposure(basis, period, term, until, breaks);

        double index = 1;
        double atOwnRates = exposure[0];
        foreach (var (change, writtenSince) in Changes.Zip(exposure.Skip(1)))
        {
            index *= 1 + change.Change;
            atOwnRates += index * writtenSince;
        }

        return index * exposure.Sum() / atOwnRates;
    }

    private string Setting => Changes.Count > 0 ? "rate_changes" : "premium_levels";

    /// <summary>The product of the later changes.</summary>
    private double ForTermFrom(int start)
    {
        double factor = 1;
        for (int i = Changes.Count - 1; i >= 0 && Changes[i].Day > start; i--)
            factor *= 1 + Changes[i].Change;
        return factor;
    }

    private double ForPeriod(ExperiencePeriod period, ExperienceTimeline timeline)
    {
        if (Changes.Count == 0)
            return Levels.GetValueOrDefault(period.Number, 1);
        var days = period.Days ?? (Year is { } year ? PeriodGrid.CalendarYears.DaysOf(year) : null);
        Require.That(
            days is not null,
            Setting,
            "need dates of cover, or periods that the calendar places, such as 2023 or 2023-01"
        );
        double until = timeline.Window?.End ?? double.MaxValue;
        var basis = timeline.Basis ?? ExperienceBasis.Accident;
        var observed = days.Value.Within(timeline.Window ?? DayRange.Always);
        bool earnsInWindow = basis == ExperienceBasis.Accident && observed.Days > 0;
        return ForEvenWritings(basis, earnsInWindow ? observed : days.Value, until);
    }
}
