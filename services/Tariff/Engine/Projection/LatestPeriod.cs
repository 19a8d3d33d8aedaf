namespace Ratewright.Tariff.Engine.Projections;

/// <summary>
/// Looks for the sign of immature experience: a latest period whose frequency or severity is well below earlier ones.
/// </summary>
internal static class LatestPeriod
{
    /// <summary>The latest period is compared with those of so many years before it.</summary>
    private const double YearsCompared = 3;

    private const double SmallestFall = 0.1;

    /// <summary>The fall must pass so many standard errors, which chance does once in a hundred times.</summary>
    private const double FewestStandardErrors = 2.33;

    /// <summary>Claims count up to this quantile, so that one large claim neither hides a fall nor makes one.</summary>
    private const double CapQuantile = 0.98;

    /// <summary>The standard deviation of a motor claim is seldom over so many times its mean.</summary>
    private const double WidestVariation = 5;

    /// <summary>A period with under this share of the claims of the one before may be a few stray ones.</summary>
    private const double StrayShare = 0.25;

    /// <param name="history">With its claims developed, so that only factors which suffice silence the warning.</param>
    /// <param name="settings">With the trends that are assumed for these perils.</param>
    /// <param name="peril">Empty for all together.</param>
    /// <returns>Whether it warned.</returns>
    public static bool WarnIfUndeveloped(
        History history,
        ProjectionSettings settings,
        string peril,
        Calculation calculation
    )
    {
        // Stray claims and run-off exposure may follow the latest period that has much of either.
        var periods = history.IsOfClaimsAlone
            ? [.. history.Periods.Select(own => own with { Exposure = own.Period.Length })]
            : history.Periods;
        bool IsStray(int place) => periods[place].Claims <= StrayShare * periods.Take(place).Max(own => own.Claims);

        int substantial = periods.Count - 1;
        while (substantial > 0 && IsStray(substantial))
            substantial--;

        for (int place = periods.Count - 1; place >= substantial; place--)
        {
            var before = history with { Periods = [.. periods.Take(place)] };
            if (SignsOfImmaturity(periods[place], before, settings) is not { Count: > 0 } signs)
                continue;
            string ofPeril = peril.Length > 0 ? $" for '{peril}'" : "";
            calculation.Warn(
                "latest_period_undeveloped",
                $"The latest experience, of {periods[place].Period.Label}, looks undeveloped{ofPeril}: "
                    + $"{string.Join(" and ", signs)} than before, even with any factors given. Prices that rest on "
                    + "it may be too low. Give projection.development or a triangle, or leave the period out."
            );
            return true;
        }

        return false;
    }

    private static List<string> SignsOfImmaturity(PeriodExperience latest, History before, ProjectionSettings settings)
    {
        double YearsBefore(PeriodExperience own) => latest.Period.Middle - own.Period.Middle;
        PeriodExperience[] earlier = [.. before.Periods.Where(own => YearsBefore(own) <= YearsCompared)];
        List<string> signs = [];
        if (earlier.Sum(own => own.Claims) == 0)
            return signs;

        double frequencyTrend = TrendAllowed(before, settings, TrendKind.Frequency, settings.FrequencyTrend);
        double severityTrend = TrendAllowed(before, settings, TrendKind.Severity, settings.SeverityTrend);
        PeriodExperience Trended(PeriodExperience own)
        {
            double onSize = Math.Pow(1 + severityTrend, YearsBefore(own));
            return new PeriodExperience(
                own.Period,
                own.Exposure / Math.Pow(1 + frequencyTrend, YearsBefore(own)),
                Array.ConvertAll(own.Entries, entry => (entry.Amount * onSize, entry.Count)),
                own.LateClaims
            );
        }

        earlier = Array.ConvertAll(earlier, Trended);
        string measure = before.IsOfClaimsAlone ? "number of claims a year" : "claim frequency";
        if (FallInFrequency(latest, earlier) is { } fewer)
            signs.Add($"its {measure} is {100 * fewer:F0}% lower");
        if (FallInSeverity(latest, earlier) is { } smaller)
            signs.Add($"its mean claim is {100 * smaller:F0}% lower");
        return signs;
    }

    /// <summary>
    /// The trend assumed, as far as the earlier periods bear it out. One period bears out only a fall.
    /// </summary>
    private static double TrendAllowed(History before, ProjectionSettings settings, TrendKind kind, double assumed)
    {
        if (assumed == 0)
            return 0;
        double observed = ObservedTrend.Of(before, settings).FirstOrDefault(trend => trend.Kind == kind)?.Rate ?? -1;
        return Math.Clamp(observed, Math.Min(0, assumed), Math.Max(0, assumed));
    }

    private static double? FallInFrequency(PeriodExperience latest, PeriodExperience[] earlier)
    {
        double earlierYears = earlier.Sum(own => own.ReportedExposure ?? 0);
        if (latest.ReportedExposure is not { } years || years == 0 || earlierYears == 0)
            return null;
        double earlierClaims = earlier.Sum(own => own.Claims);
        double pooled = (latest.Claims + earlierClaims) / (years + earlierYears);
        double variance = pooled / years + pooled / earlierYears;
        return Fall(latest.Claims / years, earlierClaims / earlierYears, variance);
    }

    private static double? FallInSeverity(PeriodExperience latest, PeriodExperience[] earlier)
    {
        var before = earlier.SelectMany(own => own.Entries).ToArray();
        var all = before.Concat(latest.Entries).ToArray();
        if (latest.Claims == 0 || all.Length < 3)
            return null;

        double cap = BoxPlot.Quantile([.. all.Select(entry => entry.Amount / entry.Count).Order()], CapQuantile);
        double Claim((double Amount, int Count) entry) => Math.Min(entry.Amount / entry.Count, cap);
        double Mean((double Amount, int Count)[] entries) =>
            entries.Sum(entry => entry.Count * Claim(entry)) / entries.Sum(entry => (double)entry.Count);

        double pooled = Mean(all);
        double variance = all.Sum(entry => entry.Count * Math.Pow(Claim(entry) - pooled, 2)) / (all.Length - 1);

        // Large cells differ by their classes far more than by chance.
        if (all.Any(entry => entry.Count > 1))
            variance = Math.Min(variance, Math.Pow(WidestVariation * pooled, 2));
        double ofDifference = variance / latest.Claims + variance / earlier.Sum(own => own.Claims);
        return Fall(Mean(latest.Entries), Mean(before), ofDifference);
    }

    /// <param name="variance">Of the difference, if nothing has changed.</param>
    /// <returns>The fall as a share; null if it is small, or not significant.</returns>
    private static double? Fall(double latest, double earlier, double variance)
    {
        double fall = earlier - latest;
        bool isClear = fall > SmallestFall * earlier && fall > FewestStandardErrors * Math.Sqrt(variance);
        return isClear ? fall / earlier : null;
    }
}
