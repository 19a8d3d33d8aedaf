namespace Ratewright.Frequency.Engine;

/// <summary>One number of claims under a known law.</summary>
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
    /// <summary>Tabulates 0 to <paramref name="maxClaims"/> claims. Each driver keeps one risk factor over the whole duration.</summary>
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
        Require.That(mean <= 1e6, "frequency", "frequency × years must be at most 1,000,000");
        Require.Positive(vehicles, "vehicles");
        return
        [
            .. Enumerable
                .Range(0, Require.Between(maxClaims, 0, 500, "max_claims") + 1)
                .Select(claims =>
                {
                    double exactly = law.Probability(claims, mean);
                    var (orMore, partialMean) = law.Tail(claims, mean);
                    return new CountProbability(
                        claims,
                        exactly,
                        orMore,
                        vehicles * exactly,
                        vehicles * orMore,
                        orMore > 1e-290 ? partialMean / orMore : null
                    );
                }),
        ];
    }
}
