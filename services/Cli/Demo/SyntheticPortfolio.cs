using MathNet.Numerics.Distributions;

namespace Ratewright.Cli;

/// <summary>Synthetic vehicles followed for up to four years. Each has its own gamma risk, and a few of its claims are very large.</summary>
internal static class SyntheticPortfolio
{
    private const int Vehicles = 30_000;
    private const int FirstYear = 2021;
    private const int LastYear = 2024;

    private static readonly (string Name, double Share, double Frequency, double Cost)[] Zones =
    [
        ("Rural", 0.26, 0.72, 1.15),
        ("Town", 0.32, 0.92, 1.0),
        ("Suburb", 0.24, 1.12, 0.97),
        ("City", 0.18, 1.55, 0.95),
    ];

    private static readonly (string Name, double Share, double Frequency, double Cost)[] Uses =
    [
        ("Private", 0.50, 0.9, 1.0),
        ("Commuting", 0.36, 1.05, 1.0),
        ("Business", 0.14, 1.4, 1.1),
    ];

    public static void Write(string policiesPath, string claimsPath)
    {
        var random = new Random(1971);
        using FileStream policiesFile = File.Create(policiesPath),
            claimsFile = File.Create(claimsPath);
        using var policies = new Csv(
            policiesFile,
            ["PolicyId", "Year", "Exposure", "Zone", "Use", "DriverAge", "VehicleGroup", "VehicleValue"]
        );
        using var claims = new Csv(claimsFile, ["PolicyId", "Year", "Amount"]);
        for (int vehicle = 1; vehicle <= Vehicles; vehicle++)
        {
            var (zone, use) = (Draw(random, Zones), Draw(random, Uses));
            int age = 18 + (int)(66 * Beta.Sample(random, 1.7, 2.3)),
                group = 1 + Binomial.Sample(random, 0.42, 5);
            double value = 100 * Math.Round(LogNormal.Sample(random, 4.3 + 0.22 * group, 0.4)),
                risk = Gamma.Sample(random, 1.6, 1.6);
            for (
                int first = random.NextDouble() < 0.7 ? FirstYear : random.Next(FirstYear, LastYear + 1), year = first;
                year <= LastYear;
                year++, age++
            )
            {
                bool lapses = random.NextDouble() < 0.1;
                double exposure =
                    lapses || (year == first && first > FirstYear) ? Math.Round(random.Next(15, 365) / 365.0, 3) : 1;
                policies.Write([$"P{vehicle:D5}", year, exposure, zone.Name, use.Name, age, $"G{group}", value]);
                double frequency =
                    0.075
                    * zone.Frequency
                    * use.Frequency
                    * Math.Pow(1.09, group - 3)
                    * (1 + 1.7 * Math.Exp((18 - age) / 6.0) + Math.Max(0, age - 68) * 0.025);
                for (int claim = Poisson.Sample(random, frequency * risk * exposure); claim > 0; claim--)
                {
                    double cost =
                        random.NextDouble() < 0.025
                            ? 12_000 + 13_000 * (Math.Pow(1 - random.NextDouble(), -0.42) - 1) / 0.42
                            : LogNormal.Sample(random, 7.05, 0.9);
                    claims.Write([
                        $"P{vehicle:D5}",
                        year,
                        Math.Round(cost * zone.Cost * use.Cost * Math.Pow(value / 15_000, 0.2), 2),
                    ]);
                }

                if (lapses)
                    break;
            }
        }
    }

    private static (string Name, double Share, double Frequency, double Cost) Draw(
        Random random,
        (string Name, double Share, double Frequency, double Cost)[] levels
    ) => levels[Categorical.Sample(random, Array.ConvertAll(levels, level => level.Share))];
}
