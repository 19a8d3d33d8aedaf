namespace Ratewright.Tariff.Engine;

/// <summary>One period, from its records to its projection.</summary>
/// <param name="Frequency">Developed claims per year on risk, before any trend.</param>
/// <param name="Severity">The mean developed claim, before any trend.</param>
internal sealed record ProjectedPeriod(
    string Period,
    double? Exposure,
    double Claims,
    double RecordedCost,
    double Development,
    double CountFactor,
    double SeverityFactor,
    double FrequencyFactor,
    double ProjectedCost,
    double? Frequency,
    double? Severity
);

/// <summary>A portfolio's claims and premiums at the level of the year being priced.</summary>
/// <param name="TrendedCost">With each claim developed and trended.</param>
/// <param name="ProjectedCost">With their number projected too.</param>
/// <param name="CurrentPremium">At today's rates.</param>
/// <param name="Factors">By period.</param>
internal sealed record ProjectedPortfolio(
    int? To,
    double RecordedCost,
    double DevelopedCost,
    double TrendedCost,
    double ProjectedCost,
    double? CurrentPremium,
    IReadOnlyList<ProjectedPeriod> Periods,
    IReadOnlyList<ObservedTrend> Trends,
    IReadOnlyList<PeriodFactors> Factors
)
{
    /// <summary>A longer trend means that the periods are not numbered as years.</summary>
    private const double MostYearsAhead = 60;

    // Outside these bounds a trend must be a factor or a percentage, and a premium level a rate or a percentage.
    private const double LowestTrend = -0.5;
    private const double HighestTrend = 0.9;
    private const double LowestPremiumLevel = 0.25;
    private const double HighestPremiumLevel = 50;

    /// <summary>The periods' factors on the number of claims, averaged by their trended cost.</summary>
    public double FrequencyFactor => ProjectedCost / TrendedCost;

    public double? LossRatio => CurrentPremium > 0 ? ProjectedCost / CurrentPremium : null;

    /// <exception cref="InputException">
    /// A setting is out of range, or does not suit the portfolio's periods.
    /// </exception>
    public static ProjectedPortfolio Of(History history, ProjectionSettings settings, Calculation calculation)
    {
        Require.That(
            history.Periods.Any(own => own.Cost > 0),
            "portfolio_id",
            "has no claim with a cost, so there is nothing to project"
        );
        CheckTrend(settings.SeverityTrend, "severity_trend", settings);
        CheckTrend(settings.FrequencyTrend, "frequency_trend", settings);
        var development = Development.Of(history, settings, calculation);
        double[] yearsAhead = YearsAhead(history, settings, calculation);
        double[] premiumLevels = PremiumLevels(history, settings);
        PeriodFactors FactorsOf(PeriodExperience experience, int place) =>
            new(
                experience.Period.Number,
                yearsAhead[place],
                development[place].OnSize,
                development[place].OnCount,
                SeverityFactor: Math.Pow(1 + settings.SeverityTrend, yearsAhead[place]),
                FrequencyFactor: Math.Pow(1 + settings.FrequencyTrend, yearsAhead[place]),
                premiumLevels[place]
            );

        PeriodFactors[] factors = [.. history.Periods.Select(FactorsOf)];
        double CostTimes(Func<PeriodFactors, double> factor) =>
            history.Periods.Zip(factors, (experience, own) => experience.Cost * factor(own)).Sum();
        double? rateChanges = history
            .Periods.Zip(premiumLevels, (experience, level) => experience.Premium * (level - 1))
            .Sum();

        if (development[^1] == Development.None)
            LatestPeriod.WarnIfUndeveloped(history, calculation);
        ObservedTrend[] trends = [.. ObservedTrend.Of(history, development, settings)];
        if (settings.To is not null)
            WarnOfOtherTrends(trends, calculation);
        return new ProjectedPortfolio(
            settings.To,
            RecordedCost: CostTimes(_ => 1),
            DevelopedCost: CostTimes(own => own.Development),
            TrendedCost: CostTimes(own => own.OnSize),
            ProjectedCost: CostTimes(own => own.OnSize * own.OnCount),
            CurrentPremium: history.Premium + rateChanges,
            [.. history.Periods.Zip(factors, Describe)],
            trends,
            factors
        );
    }

    private static void WarnOfOtherTrends(ObservedTrend[] trends, Calculation calculation)
    {
        foreach (var trend in trends.Where(trend => trend.Assumed < trend.Lower || trend.Assumed > trend.Upper))
        {
            string measure = trend.Kind == TrendKind.Frequency ? "frequency" : "severity";
            calculation.Warn(
                "trend_differs_from_observed",
                $"The {measure} trend assumed, {100 * trend.Assumed:F1}% a year, is outside the observed "
                    + $"{100 * trend.Lower:F1}% to {100 * trend.Upper:F1}%. A change in the mix, or wrong development, "
                    + "can also cause that."
            );
        }
    }

    private static void CheckTrend(double rate, string field, ProjectionSettings settings)
    {
        Require.That(
            rate is > LowestTrend and < HighestTrend,
            field,
            $"is a yearly rate, such as 0.04, so {rate} cannot be meant"
        );
        Require.That(
            rate == 0 || settings.To is not null,
            "to",
            $"is needed with a {field}: it is the year being priced"
        );
    }

    /// <summary>From the middle of each period to the middle of the year being priced.</summary>
    private static double[] YearsAhead(History history, ProjectionSettings settings, Calculation calculation)
    {
        Require.That(settings.From is null || !history.IsDated, "from", "is only for a portfolio without periods");
        if (settings.To is not { } to)
            return new double[history.Periods.Count];
        if (!history.IsDated)
            Require.That(
                settings.From is not null,
                "from",
                "is needed, since the portfolio has no periods: give the year of its claims"
            );

        double target = to + 0.5;
        double[] years = settings.From is { } from
            ? [(double)to - from]
            : [.. history.Periods.Select(experience => target - experience.Period.Middle)];
        Require.That(
            years.All(ahead => Math.Abs(ahead) <= MostYearsAhead),
            "to",
            $"{to} is over {MostYearsAhead} years from the experience "
                + $"({(history.IsDated ? history.Labels() : settings.From)}); number them alike"
        );
        if (years[^1] < -0.5)
            calculation.Warn(
                "projected_backwards",
                $"The year being priced, {to}, is before the latest period, which is trended back to it."
            );
        return years;
    }

    private static double[] PremiumLevels(History history, ProjectionSettings settings)
    {
        double[] levels = [.. history.Periods.Select(_ => 1.0)];
        HashSet<int> listed = [];
        foreach (var (i, entry) in settings.PremiumLevels.Index())
        {
            string field = $"premium_levels[{i}]";
            Require.That(
                history.Premium is not null,
                "premium_levels",
                "need the premium in force: name policies.premium"
            );
            int place = history.PlaceOf(entry.Period, $"{field}.period");
            Require.That(
                history.Periods[place].Premium is not null,
                "premium_levels",
                "need a period column in the policies"
            );
            Require.That(listed.Add(place), $"{field}.period", $"'{entry.Period}' is given twice");
            Require.That(
                entry.Factor is >= LowestPremiumLevel and <= HighestPremiumLevel,
                $"{field}.factor",
                $"is a factor, such as 1.03, so {entry.Factor} cannot be meant"
            );
            levels[place] = entry.Factor;
        }

        return levels;
    }

    private static ProjectedPeriod Describe(PeriodExperience experience, PeriodFactors factors) =>
        new(
            experience.Period.Label,
            experience.Exposure,
            experience.Claims,
            experience.Cost,
            factors.Development,
            factors.CountFactor,
            factors.SeverityFactor,
            factors.FrequencyFactor,
            ProjectedCost: experience.Cost * factors.OnSize * factors.OnCount,
            Frequency: experience.Exposure > 0 ? experience.Claims * factors.CountFactor / experience.Exposure : null,
            Severity: experience.Claims > 0 ? experience.Cost * factors.Development / experience.Claims : null
        );
}
