namespace Ratewright.Tariff.Engine.Projections;

/// <summary>The years over which each period's claims are trended.</summary>
/// <param name="Years">By period of claims.</param>
/// <param name="MeanLossDay">The mean date of loss under the new rates; null unless their first day is given.</param>
internal sealed record TrendSpans(double[] Years, int? MeanLossDay = null)
{
    /// <summary>A longer trend means that the periods are not numbered as years.</summary>
    private const double MostYearsAhead = 60;

    private const int MostMonths = 120;

    /// <exception cref="InputException">The settings contradict each other, or do not suit the portfolio.</exception>
    public static TrendSpans Of(
        PricingBasis basis,
        ProjectionSettings settings,
        OnLevelling onLevelling,
        Calculation calculation
    )
    {
        var calendar = basis.Timeline.ClaimPeriods.Calendar;
        Check(settings, basis.Timeline);
        if (!settings.LooksAhead)
            return new TrendSpans(new double[calendar.Count]);

        var spans = settings.To is { } to
            ? ToYear(TwoDigitYears.YearMeant(to, calendar.Periods[^1].Year), calendar, settings.From)
            : ToMeanLoss(basis, settings, onLevelling);
        string field = settings.To is null ? "effective" : "to";
        string target = settings.To is null ? settings.Effective : $"{settings.To}";

        // Covers may run on for years in which nothing has happened yet.
        int[] withCosts = [.. Enumerable.Range(0, basis.Costs.Entries).Select(basis.PlaceOf).Distinct()];
        double[] ofClaims =
            withCosts.Length > 0 ? Array.ConvertAll(withCosts, place => spans.Years[place]) : [.. spans.Years];
        Require.That(
            ofClaims.All(ahead => Math.Abs(ahead) <= MostYearsAhead),
            field,
            $"{target} is over {MostYearsAhead} years from the experience "
                + $"({(settings.From is null ? calendar.Labels : settings.From)}); number them alike"
        );
        if (ofClaims.Min() < -0.5)
            calculation.Warn(
                "projected_backwards",
                $"The time being priced, {target}, is before the latest period, which is trended back to it."
            );
        return spans;
    }

    public static int PolicyMonths(ProjectionSettings settings) => Months(settings.PolicyMonths, "policy_months");

    private static int Months(int? given, string field) =>
        Require.Between(given ?? PeriodScheme.MonthsInYear, 1, MostMonths, field);

    private static void Check(ProjectionSettings settings, ExperienceTimeline timeline)
    {
        bool hasEffective = settings.Effective.Length > 0;
        bool hasChanges = settings.RateChanges.Count > 0;
        Require.That(
            settings.From is null || timeline.MayBeGivenAYear,
            "from",
            "is only for a portfolio without periods"
        );
        Require.That(settings.To is null || !hasEffective, "effective", "give this or `to`, not both");
        Require.That(
            settings.RatesMonths is null || hasEffective,
            "rates_months",
            "needs effective, the new rates' first day"
        );
        Require.That(
            settings.PolicyMonths is null || hasEffective || hasChanges,
            "policy_months",
            "has no use without effective or rate_changes"
        );

        bool datesTell = timeline.Covers is not null && settings.To is null;
        bool tellsYear = timeline.ClaimPeriods.Calendar.IsNamed || datesTell || settings.From is not null;
        Require.That(
            tellsYear || !(settings.LooksAhead || hasChanges),
            "from",
            "is needed, since the portfolio has no periods: give the year of its claims"
        );
    }

    /// <summary>From the middle of each period to the middle of the year being priced.</summary>
    private static TrendSpans ToYear(int to, PeriodCalendar calendar, int? from) =>
        new([.. calendar.Periods.Select(period => from is { } year ? to - year : to + 0.5 - period.Middle)]);

    private static TrendSpans ToMeanLoss(PricingBasis basis, ProjectionSettings settings, OnLevelling onLevelling)
    {
        var rates = new NewRates(
            Day.Parse(settings.Effective, "effective"),
            Months(settings.RatesMonths, "rates_months"),
            PolicyMonths(settings)
        );
        var dates = new LossDates(basis.Recorded, rates, onLevelling);
        double future = dates.UnderNewRates();
        double[] past =
            settings.From is { } year && basis.Timeline.Covers is null ? [dates.OfYear(year)] : dates.ByPeriod();
        return new TrendSpans(Array.ConvertAll(past, mean => future - mean), Day.At(future));
    }
}
