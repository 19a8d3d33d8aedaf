using MathNet.Numerics.Distributions;

namespace Ratewright.Cli;

/// <summary>Synthetic renewal offers of the demo's insurer, of which two in five took part in a price test.</summary>
/// <remarks>
/// Outside the test, those who had a claim get the rises. They also find it hardest to leave, and the table does not
/// say who they are.
/// </remarks>
internal static class SyntheticOffers
{
    private const int Offers = 20_000;
    private const double ShareTested = 0.4;
    private const double ShareWithClaim = 0.12;
    private const double BaseLogOdds = -1.9;
    private const double TrueSlope = 5;

    private static readonly Zone[] Zones =
    [
        new("Rural", Premium: 350, LossRatio: 0.6, LogOdds: -0.3),
        new("Town", Premium: 380, LossRatio: 0.66, LogOdds: 0),
        new("Suburb", Premium: 400, LossRatio: 0.75, LogOdds: 0.1),
        new("City", Premium: 460, LossRatio: 0.88, LogOdds: 0.45),
    ];

    private static readonly (string Name, double LogOdds)[] Uses =
    [
        ("Private", 0),
        ("Commuting", 0.2),
        ("Business", -0.3),
    ];

    public static void Write(string path)
    {
        using var file = File.Create(path);
        using var offers = new Csv(
            file,
            ["Zone", "Use", "PreviousPremium", "OfferedPremium", "ExpectedCost", "PriceTest", "Lapsed"]
        );
        var random = new Random(1961);
        for (int offer = 0; offer < Offers; offer++)
        {
            var zone = Zones[random.Next(Zones.Length)];
            var use = Uses[random.Next(Uses.Length)];
            bool isTested = random.NextDouble() < ShareTested;
            bool hadClaim = random.NextDouble() < ShareWithClaim;
            double previous = Math.Round(zone.Premium * LogNormal.Sample(random, 0, 0.2), 2);
            double usualChange = Normal.Sample(random, hadClaim ? 0.18 : 0.02, 0.02);
            double change = isTested ? ContinuousUniform.Sample(random, -0.2, 0.3) : usualChange;
            double offered = Math.Round(previous * (1 + change), 2);
            double cost = Math.Round(previous * zone.LossRatio * LogNormal.Sample(random, 0, 0.1), 2);

            double logOdds = BaseLogOdds + zone.LogOdds + use.LogOdds + (hadClaim ? -1.2 : 0);
            double odds = Math.Exp(logOdds) * Math.Pow(offered / previous, TrueSlope);
            bool lapsed = random.NextDouble() < odds / (1 + odds);
            offers.Write([zone.Name, use.Name, previous, offered, cost, isTested ? 1 : 0, lapsed ? 1 : 0]);
        }
    }

    /// <param name="LogOdds">What the zone adds to the log odds of a lapse.</param>
    private sealed record Zone(string Name, double Premium, double LossRatio, double LogOdds);
}
