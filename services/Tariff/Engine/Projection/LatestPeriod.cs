namespace Ratewright.Tariff.Engine;

/// <summary>
/// Looks for the mark of claims that are not all reported or settled: a latest period well below those before it.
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

    public static void WarnIfUndeveloped(History history, Calculation calculation)
    {
        var latest = history.Periods[^1];
        PeriodExperience[] earlier =
        [
            .. history.Periods.SkipLast(1).Where(own => latest.Period.Middle - own.Period.Middle <= YearsCompared),
        ];
        if (earlier.Sum(own => own.Claims) == 0)
            return;

        List<string> signs = [];
        if (FallInFrequency(latest, earlier) is { } fewer)
            signs.Add($"its claim frequency is {100 * fewer:F0}% lower");
        if (FallInSeverity(latest, earlier) is { } smaller)
            signs.Add($"its mean claim is {100 * smaller:F0}% lower");
        if (signs.Count > 0)
            calculation.Warn(
                "latest_period_undeveloped",
                $"The latest period, {latest.Period.Label}, looks undeveloped: {string.Join(" and ", signs)} than "
                    + "before. Prices that rest on it may be too low. Give projection.development or a triangle, "
                    + "or leave the period out."
            );
    }

    private static double? FallInFrequency(PeriodExperience latest, PeriodExperience[] earlier)
    {
        double earlierYears = earlier.Sum(own => own.Exposure ?? 0);
        if (latest.Exposure is not { } years || years == 0 || earlierYears == 0)
            return null;
        double earlierClaims = earlier.Sum(own => own.Claims);
        double pooled = (latest.Claims + earlierClaims) / (years + earlierYears);
        return Fall(latest.Claims / years, earlierClaims / earlierYears, pooled / years + pooled / earlierYears);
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
        return Fall(
            Mean(latest.Entries),
            Mean(before),
            variance / latest.Claims + variance / earlier.Sum(own => own.Claims)
        );
    }

    /// <param name="variance">Of the difference, if nothing has changed.</param>
    /// <returns>The fall as a share; null if it is small, or chance explains it.</returns>
    private static double? Fall(double latest, double earlier, double variance)
    {
        double fall = earlier - latest;
        bool isClear = fall > SmallestFall * earlier && fall > FewestStandardErrors * Math.Sqrt(variance);
        return isClear ? fall / earlier : null;
    }
}
