namespace Ratewright.Tariff.Engine.Projections;

/// <summary>How far one period's claims are from their final size, and from their final number.</summary>
internal readonly record struct Development(double OnSize, double OnCount)
{
    // A factor outside these bounds must be a rate or a percentage.
    private const double LowestFactor = 0.25;
    private const double HighestFactor = 50;

    /// <summary>Case reserves are seldom so redundant that a factor is under this.</summary>
    private const double LowestLikelyFactor = 0.9;

    /// <summary>Beyond this factor, a period's cost is mostly an estimate.</summary>
    private const double MostlyEstimated = 3;

    /// <summary>Stands for a factor of 0 or less, which would leave claims of no size to fit.</summary>
    private const double NextToNothing = 1e-6;

    public static Development None => new(1, 1);

    /// <summary>The ultimate cost of a period that has recorded none.</summary>
    public double Reserve { get; init; }

    public double OnCost => OnSize * OnCount;

    /// <param name="lateClaims">The claims at ultimate over those recorded.</param>
    public static Development ToUltimate(double recorded, double ultimate, double lateClaims)
    {
        if (!(recorded > 0))
            return None with { Reserve = Math.Max(0, ultimate) };

        double onCost = Math.Max(NextToNothing, ultimate / recorded);
        return new Development(OnSize: onCost / lateClaims, OnCount: lateClaims);
    }

    /// <summary>One peril's development by period, from the given factors and from its triangle.</summary>
    /// <param name="settings">The peril's.</param>
    /// <param name="ofTriangle">Null without a triangle, and null for a period that it lacks.</param>
    /// <exception cref="InputException">The factors do not suit the portfolio's periods.</exception>
    public static Development[] Of(
        PeriodCalendar calendar,
        ProjectionSettings settings,
        Development?[]? ofTriangle,
        Calculation calculation
    )
    {
        Development[] development = Given(calendar, settings);
        WarnOfFactorsBelowOne(calendar, development, calculation);
        return ofTriangle is null ? development : [.. development.Zip(ofTriangle, WithTriangle)];
    }

    /// <summary>
    /// A triangle's amounts include the IBNR claims, so a count factor takes its part out of the sizes.
    /// </summary>
    private static Development WithTriangle(Development given, Development? ofTriangle)
    {
        if (ofTriangle is not { } found)
            return given;
        if (given.OnCount == 1)
            return found;

        return found with
        {
            OnSize = found.OnCost / given.OnCount,
            OnCount = given.OnCount,
        };
    }

    private static Development[] Given(PeriodCalendar calendar, ProjectionSettings settings)
    {
        Development[] development = [.. calendar.Periods.Select(_ => None)];
        HashSet<int> listed = [];
        foreach (var (i, entry) in settings.Development.Index())
        {
            string field = $"development[{i}]";
            int place = calendar.PlaceOf(entry.Period, $"{field}.period");
            Require.That(listed.Add(place), $"{field}.period", $"'{entry.Period}' is given twice");
            Require.That((entry.Factor ?? entry.CountFactor) is not null, field, "needs a factor or a count_factor");
            Require.That(
                entry.Factor is null || settings.Triangles is null,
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
            : throw new InputException(field, $"must be a factor, such as 1.10, not {factor}");

    private static void WarnOfFactorsBelowOne(PeriodCalendar calendar, Development[] given, Calculation calculation)
    {
        var low = calendar.Periods.Zip(given).Where(own => own.Second.OnCost < LowestLikelyFactor);
        foreach (var (period, factors) in low)
            calculation.Warn(
                "development_below_one",
                $"The development factor of {period.Label}, {factors.OnCost:G3}, is well below 1, so it cuts "
                    + $"that period's losses by {1 - factors.OnCost:P0}. If it is the share developed, give its "
                    + $"inverse, {1 / factors.OnCost:G3}."
            );
    }

    /// <summary>For factors that were given, or that come from a given triangle.</summary>
    public static void WarnOfDoubtfulFactors(
        PeriodCalendar calendar,
        Development[] development,
        Calculation calculation
    )
    {
        foreach (var (period, factors) in calendar.Periods.Zip(development))
        {
            if (period.CutShort && factors.OnCost > 1)
                calculation.Warn(
                    "development_of_cut_period",
                    $"valuation_date cuts the exposure of {period.Label} short. Its development factor must be for the "
                        + "earned part alone: one for the whole period would count the rest twice."
                );
            if (factors.OnCost > MostlyEstimated)
                calculation.Warn(
                    "large_development",
                    $"The incurred losses of {period.Label} are multiplied by {factors.OnCost:F2}, so its ultimate is "
                        + "mostly an estimate. Put the part that is IBNR claims in its count_factor, or the large "
                        + "claims are overstated."
                );
        }
    }

    /// <summary>For factors that come from a ledger of claims.</summary>
    public static void WarnOfLargeSizes(PeriodCalendar calendar, Development[] development, Calculation calculation)
    {
        var large = calendar.Periods.Zip(development).Where(own => own.Second.OnSize > MostlyEstimated).ToArray();
        if (large is not [.., var (period, factors)])
            return;

        calculation.Warn(
            "large_development",
            $"Each claim of {period.Label} is multiplied by {factors.OnSize:F2}, so that period's ultimate is mostly "
                + "an estimate. Without claims.report_date, that factor includes the IBNR claims too, and overstates "
                + "the large ones. Cape Cod relies less on the latest payments.",
            large.Length,
            large.Select(own => own.First.Label)
        );
    }
}
