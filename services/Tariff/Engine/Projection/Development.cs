namespace Ratewright.Tariff.Engine;

/// <summary>How far one period's claims are from their final size, and from their final number.</summary>
internal readonly record struct Development(double OnSize, double OnCount)
{
    // A factor outside these bounds must be a rate or a percentage.
    private const double LowestFactor = 0.25;
    private const double HighestFactor = 50;

    /// <summary>How far a triangle's latest diagonal may be from the portfolio's cost, as a ratio either way.</summary>
    private const double LargestMismatch = 1.1;

    /// <summary>Case reserves are seldom so redundant that a factor is under this.</summary>
    private const double LowestLikelyFactor = 0.9;

    /// <summary>Beyond this factor, a period's cost is mostly an estimate.</summary>
    private const double MostlyEstimated = 3;

    public static Development None => new(1, 1);

    public double OnCost => OnSize * OnCount;

    /// <summary>Each period's development, from the given factors or from the chain ladder.</summary>
    /// <exception cref="InputException">The factors do not suit the portfolio's periods.</exception>
    public static Development[] Of(History history, ProjectionSettings settings, Calculation calculation)
    {
        Development[] development = Given(history, settings);
        WarnOfFactorsBelowOne(history, development, calculation);
        if (settings.Ladder is { } ladder)
        {
            // The triangle's amounts already hold the late claims, so a count factor takes its part out of the sizes.
            static Development WithLadder(Development given, double? toUltimate) =>
                toUltimate is { } factor ? given with { OnSize = factor / given.OnCount } : given;

            development = [.. development.Zip(FromLadder(history, ladder, calculation), WithLadder)];
        }

        WarnOfDoubtfulFactors(history, development, calculation);
        return development;
    }

    private static Development[] Given(History history, ProjectionSettings settings)
    {
        Development[] development = [.. history.Periods.Select(_ => None)];
        HashSet<int> listed = [];
        foreach (var (i, entry) in settings.Development.Index())
        {
            string field = $"development[{i}]";
            int place = history.Calendar.PlaceOf(entry.Period, $"{field}.period");
            Require.That(listed.Add(place), $"{field}.period", $"'{entry.Period}' is given twice");
            Require.That((entry.Factor ?? entry.CountFactor) is not null, field, "needs a factor or a count_factor");
            Require.That(
                entry.Factor is null || settings.Ladder is null,
                $"{field}.factor",
                "would develop the claims twice, since the triangle gives the factors"
            );
            development[place] = new Development(
                Checked(entry.Factor ?? 1, $"{field}.factor"),
                Checked(entry.CountFactor ?? 1, $"{field}.count_factor")
            );
        }

        return development;
    }

    private static double Checked(double factor, string field) =>
        factor is >= LowestFactor and <= HighestFactor
            ? factor
            : throw new InputException(field, $"is a factor, such as 1.10, so {factor} cannot be meant");

    /// <returns>By period; null for one that the triangle lacks.</returns>
    private static double?[] FromLadder(History history, ChainLadder ladder, Calculation calculation)
    {
        Require.That(
            history.Calendar.IsNamed,
            "triangle",
            "needs a portfolio with periods or dates of loss, as its origins are"
        );
        var matches = history
            .Periods.Select(own =>
                (Own: own, Origin: ladder.Origins.FirstOrDefault(origin => own.Period.IsNamed(origin.Origin)))
            )
            .ToArray();
        var matched = matches
            .Where(match => match.Origin is not null)
            .Select(match => (match.Own, Origin: match.Origin!))
            .ToArray();
        Require.That(
            matched.Length > 0,
            "triangle",
            $"its origins ({ladder.Origins[0].Origin} to {ladder.Origins[^1].Origin}) are none of the portfolio's "
                + $"periods ({history.Calendar.Labels})"
        );
        foreach (var (own, origin) in matched)
            Require.That(
                !own.Period.CutShort || origin.Factor <= 1,
                "triangle",
                $"its factor for {origin.Origin} ({origin.Factor:F3}) is for the whole period, whose exposure "
                    + "valuation_date has cut short, so the rest of the period would count twice. "
                    + "Leave that period out, or give development factors for its earned part"
            );

        string[] unmatched =
        [
            .. matches
                .Where(match => match.Origin is null && match.Own.Claims > 0)
                .Select(match => match.Own.Period.Label),
        ];
        if (unmatched.Length > 0)
            calculation.Warn(
                "period_not_in_triangle",
                $"The triangle has no origin for {unmatched.Length} of the portfolio's periods, "
                    + "so their claims are not developed.",
                unmatched.Length,
                unmatched
            );
        WarnOfOtherAmounts(matched, calculation);
        return [.. matches.Select(match => match.Origin?.Factor)];
    }

    /// <summary>
    /// Paid and incurred amounts differ most in the latest periods, so each period is compared, and not their total.
    /// </summary>
    private static void WarnOfOtherAmounts(
        (PeriodExperience Own, DevelopedOrigin Origin)[] matched,
        Calculation calculation
    )
    {
        static bool IsFar(double first, double second) =>
            Math.Max(first, second) > LargestMismatch * Math.Min(first, second);

        string[] far =
        [
            .. matched
                .Reverse()
                .Where(match => match.Origin.Factor != 1 && IsFar(match.Own.Cost, match.Origin.Latest))
                .Select(match => $"{match.Origin.Origin}: {match.Origin.Latest:N0} against {match.Own.Cost:N0}"),
        ];
        if (far.Length > 0)
            calculation.Warn(
                "triangle_differs_from_portfolio",
                "The triangle's latest diagonal is far from the portfolio's cost. Factors from paid claims must not "
                    + "develop amounts that include reserves, which would then count twice.",
                far.Length,
                far
            );
    }

    private static void WarnOfFactorsBelowOne(History history, Development[] given, Calculation calculation)
    {
        foreach (
            var (experience, factors) in history.Periods.Zip(given).Where(own => own.Second.OnCost < LowestLikelyFactor)
        )
            calculation.Warn(
                "development_below_one",
                $"The development factor of {experience.Period.Label}, {factors.OnCost:G3}, is well below 1, so it cuts "
                    + $"that period's losses by {1 - factors.OnCost:P0}. If it is the share developed, give its "
                    + $"inverse, {1 / factors.OnCost:G3}."
            );
    }

    private static void WarnOfDoubtfulFactors(History history, Development[] development, Calculation calculation)
    {
        foreach (var (experience, factors) in history.Periods.Zip(development))
        {
            string label = experience.Period.Label;
            if (experience.Period.CutShort && factors.OnCost > 1)
                calculation.Warn(
                    "development_of_cut_period",
                    $"valuation_date cuts the exposure of {label} short. Its development factor must be for that "
                        + "earned part alone: one for the whole period would count the rest twice."
                );
            if (factors.OnCost > MostlyEstimated)
                calculation.Warn(
                    "large_development",
                    $"The claims of {label} are multiplied by {factors.OnCost:F2}, so its cost is mostly an estimate. "
                        + "Put the part that is claims reported late in its count_factor, "
                        + "or the large claims are overstated."
                );
        }
    }
}
