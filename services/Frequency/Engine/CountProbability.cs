namespace Ratewright.Frequency.Engine;

/// <summary>One number of claims under a known distribution.</summary>
/// <param name="MeanOrMore">E[N | N ≥ claims]; null when no vehicle gets there.</param>
public sealed record CountProbability(
    int Claims,
    double Probability,
    double ProbabilityOrMore,
    double Vehicles,
    double VehiclesOrMore,
    double? MeanOrMore
)
{
    private const double HighestMean = 1e6;
    private const int MostClaims = 500;

    // A mean over a rarer tail than this would be a ratio of numbers that have underflowed.
    private const double RarestTail = 1e-290;

    /// <summary>
    /// Tabulates 0 to <paramref name="maxClaims"/> claims. Each driver keeps one risk factor over the whole duration.
    /// </summary>
    /// <param name="frequency">Claims per year.</param>
    public static IReadOnlyList<CountProbability> Table(
        MixingLaw law,
        double frequency,
        double years = 1,
        int maxClaims = 10,
        double vehicles = 1
    )
    {
        double mean = Require.NotNegative(frequency, "frequency") * Require.Positive(years, "years");
        Require.That(mean <= HighestMean, "frequency", $"frequency × years must be at most {HighestMean:N0}");
        Require.Positive(vehicles, "vehicles");
        Require.Between(maxClaims, 0, MostClaims, "max_claims");
        return [.. Enumerable.Range(0, maxClaims + 1).Select(claims => Row(law, mean, claims, vehicles))];
    }

    private static CountProbability Row(MixingLaw law, double mean, int claims, double vehicles)
    {
        double exactly = law.Probability(claims, mean);
        var (orMore, partialMean) = law.Tail(claims, mean);
        double? meanOrMore = orMore > RarestTail ? partialMean / orMore : null;
        return new CountProbability(claims, exactly, orMore, vehicles * exactly, vehicles * orMore, meanOrMore);
    }
}
