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

    /// <summary>A period with under this share of the claims of the one before may be a few stray ones.</summary>
    private const double StrayShare = 0.25;

    /// <param name="history">With its claims developed, so that only factors which suffice silence the warning.</param>
    /// <param name="peril">Empty for all together.</param>
    /// <returns>Whether it warned.</returns>
    public static bool WarnIfUndeveloped(History history, string peril, Calculation calculation)
    {
        // Stray claims and run-off exposure may follow the latest period that has much of either.
        var periods = history.Periods;
        bool IsStray(int place) => periods[place].Claims <= StrayShare * periods.Take(place).Max(own => own.Claims);

        int substantial = periods.Count - 1;
        while (substantial > 0 && IsStray(substantial))
            substantial--;

        for (int place = periods.Count - 1; place >= substantial; place--)
        {
            if (SignsOfImmaturity(periods[place], periods.Take(place)) is not { Count: > 0 } signs)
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

    private static List<string> SignsOfImmaturity(PeriodExperience latest, IEnumerable<PeriodExperience> before)
    {
        PeriodExperience[] earlier =
        [
            .. before.Where(own => latest.Period.Middle - own.Period.Middle <= YearsCompared),
        ];
        List<string> signs = [];
        if (earlier.Sum(own => own.Claims) == 0)
            return signs;
        if (FallInFrequency(latest, earlier) is { } fewer)
            signs.Add($"its claim frequency is {100 * fewer:F0}% lower");
        if (FallInSeverity(latest, earlier) is { } smaller)
            signs.Add($"its mean claim is {100 * smaller:F0}% lower");
        return signs;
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
