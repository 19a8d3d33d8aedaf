using MathNet.Numerics.Distributions;

namespace Ratewright.Cli;

/// <summary>
/// Synthetic vehicles followed for up to four years. Each has its own gamma risk, and a few of its claims are very
/// large.
/// </summary>
/// <remarks>
/// Claims grow dearer by 4% a year, and the last two years' are not yet fully reserved. The premiums in force follow an
/// older, flatter tariff. Sex has no effect on the claims, but men drive larger cars.
/// </remarks>
/// <param name="glass">An optional cover, which adds a last column to each table. Null for none.</param>
internal sealed class SyntheticPortfolio(GlassCover? glass)
{
    private const int Vehicles = 30_000;
    private const int FirstYear = 2021;
    private const int LastYear = 2024;
    private const double ShareThereFromStart = 0.7;
    private const double LapseRate = 0.1;
    private const double BaseFrequency = 0.075;
    private const double ShareOfLargeClaims = 0.025;
    private const double Inflation = 0.04;
    private const double BasePremium = 340;

    // By year: the development factor from incurred to ultimate losses, and the on-level factor.
    private static readonly double[] Development = [1, 1, 1.03, 1.08];
    private static readonly double[] PremiumLevels = [1.08, 1.05, 1.02, 1];

    private static readonly Segment[] Zones =
    [
        new("Rural", Share: 0.26, Frequency: 0.72, Cost: 1.15, Premium: 0.92),
        new("Town", Share: 0.32, Frequency: 0.92, Cost: 1.0, Premium: 1.0),
        new("Suburb", Share: 0.24, Frequency: 1.12, Cost: 0.97, Premium: 1.05),
        new("City", Share: 0.18, Frequency: 1.55, Cost: 0.95, Premium: 1.2),
    ];

    private static readonly Segment[] Uses =
    [
        new("Private", Share: 0.50, Frequency: 0.9, Cost: 1.0, Premium: 1.0),
        new("Commuting", Share: 0.36, Frequency: 1.05, Cost: 1.0, Premium: 1.05),
        new("Business", Share: 0.14, Frequency: 1.4, Cost: 1.1, Premium: 1.2),
    ];

    private static readonly string[] PolicyColumns =
    [
        "PolicyId",
        "Year",
        "Exposure",
        "Zone",
        "Use",
        "DriverAge",
        "VehicleGroup",
        "VehicleValue",
        "Sex",
        "Premium",
    ];

    private static readonly string[] ClaimColumns = ["PolicyId", "Year", "Amount"];

    private readonly Random _risks = new(1971);

    /// <summary>Draws what has no bearing on the claims.</summary>
    private readonly Random _details = new(2024);

    public static void Write(string policiesPath, string claimsPath, GlassCover? glass)
    {
        using var policiesFile = File.Create(policiesPath);
        using var claimsFile = File.Create(claimsPath);
        using var policies = new Csv(policiesFile, glass is null ? PolicyColumns : [.. PolicyColumns, "GlassPremium"]);
        using var claims = new Csv(claimsFile, glass is null ? ClaimColumns : [.. ClaimColumns, "Peril"]);
        var portfolio = new SyntheticPortfolio(glass);
        for (int number = 1; number <= Vehicles; number++)
            portfolio.Follow(portfolio.DrawVehicle(number), policies, claims);
    }

    private static double Frequency(Vehicle vehicle, int age)
    {
        double youth = 1.7 * Math.Exp((18 - age) / 6.0);
        double oldAge = Math.Max(0, age - 68) * 0.025;
        double byGroup = Math.Pow(1.09, vehicle.Group - 3);
        return BaseFrequency * vehicle.Zone.Frequency * vehicle.Use.Frequency * byGroup * (1 + youth + oldAge);
    }

    /// <summary>A year's on-level premium under the older tariff.</summary>
    private static double CurrentPremium(Vehicle vehicle, int age)
    {
        double byAge = age < 25 ? 1.3 : 1;
        double byGroup = Math.Pow(1.1, vehicle.Group - 3);
        return BasePremium * vehicle.Zone.Premium * vehicle.Use.Premium * byAge * byGroup * vehicle.Discount;
    }

    private Vehicle DrawVehicle(int number)
    {
        var zone = Draw(Zones);
        var use = Draw(Uses);
        int age = 18 + (int)(66 * Beta.Sample(_risks, 1.7, 2.3));
        int group = 1 + Binomial.Sample(_risks, 0.42, 5);
        double value = 100 * Math.Round(LogNormal.Sample(_risks, 4.3 + 0.22 * group, 0.4));
        double risk = Gamma.Sample(_risks, 1.6, 1.6);
        string sex = _details.NextDouble() < 0.2 + 0.11 * group ? "M" : "F";
        double discount = LogNormal.Sample(_details, 0, 0.05);
        return new Vehicle($"P{number:D5}", zone, use, age, group, value, risk, sex, discount);
    }

    /// <summary>Writes a vehicle's years and claims, until it lapses.</summary>
    private void Follow(Vehicle vehicle, Csv policies, Csv claims)
    {
        int first = _risks.NextDouble() < ShareThereFromStart ? FirstYear : _risks.Next(FirstYear, LastYear + 1);
        bool holdsGlass = glass?.IsBought(vehicle.Value) ?? false;
        bool lapses = false;
        for (int year = first; year <= LastYear && !lapses; year++)
        {
            lapses = _risks.NextDouble() < LapseRate;
            bool joins = year == first && first > FirstYear;
            double exposure = lapses || joins ? Math.Round(_risks.Next(15, 365) / 365.0, 3) : 1;
            int age = vehicle.Age + year - first;
            double premium = Math.Round(exposure * CurrentPremium(vehicle, age) / PremiumLevels[year - FirstYear], 2);
            double glassPremium = holdsGlass
                ? Math.Round(GlassCover.Premium(exposure) / PremiumLevels[year - FirstYear], 2)
                : 0;
            policies.Write([
                vehicle.Id,
                year,
                exposure,
                vehicle.Zone.Name,
                vehicle.Use.Name,
                age,
                $"G{vehicle.Group}",
                vehicle.Value,
                vehicle.Sex,
                premium,
                .. IfCovers(glassPremium),
            ]);

            int count = Poisson.Sample(_risks, Frequency(vehicle, age) * vehicle.Risk * exposure);
            for (int claim = 0; claim < count; claim++)
                claims.Write([vehicle.Id, year, Math.Round(DrawCost(vehicle, year), 2), .. IfCovers("liability")]);
            foreach (double repair in holdsGlass ? glass!.DrawRepairs(vehicle.Value, exposure, LastYear - year) : [])
                claims.Write([vehicle.Id, year, repair, "glass"]);
        }
    }

    private object[] IfCovers(object cell) => glass is null ? [] : [cell];

    /// <summary>The incurred loss: in its own year's money, and short of its ultimate size.</summary>
    private double DrawCost(Vehicle vehicle, int year)
    {
        bool isLarge = _risks.NextDouble() < ShareOfLargeClaims;
        double cost = isLarge ? DrawLargeClaim() : LogNormal.Sample(_risks, 7.05, 0.9);
        double byVehicle = vehicle.Zone.Cost * vehicle.Use.Cost * Math.Pow(vehicle.Value / 15_000, 0.2);
        return cost * byVehicle * Math.Pow(1 + Inflation, year - LastYear) / Development[year - FirstYear];
    }

    /// <summary>Generalised Pareto, by inversion: u + σ ((1 − p)^−ξ − 1) / ξ.</summary>
    private double DrawLargeClaim()
    {
        const double Threshold = 12_000;
        const double Scale = 13_000;
        const double Shape = 0.42;
        double survival = 1 - _risks.NextDouble();
        return Threshold + Scale * (Math.Pow(survival, -Shape) - 1) / Shape;
    }

    private Segment Draw(Segment[] segments) =>
        segments[Categorical.Sample(_risks, Array.ConvertAll(segments, segment => segment.Share))];

    /// <summary>A level, with its share of the vehicles and its relativities.</summary>
    private sealed record Segment(string Name, double Share, double Frequency, double Cost, double Premium);

    /// <param name="Age">The driver's, in the first year.</param>
    /// <param name="Risk">What no column shows, with the mean 1.</param>
    /// <param name="Discount">The negotiated factor on the premium, around 1.</param>
    private sealed record Vehicle(
        string Id,
        Segment Zone,
        Segment Use,
        int Age,
        int Group,
        double Value,
        double Risk,
        string Sex,
        double Discount
    );
}
