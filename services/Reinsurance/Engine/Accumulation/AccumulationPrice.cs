namespace Ratewright.Reinsurance.Engine;

/// <param name="InsuredDeaths">The chance of 0, 1, 2... insured deaths; empty above 100 seats.</param>
public sealed record PartialPremium(
    int Deaths,
    double Probability,
    double OriginalPremium,
    double ExcessPremium,
    IReadOnlyList<double> InsuredDeaths
);

public sealed record RatePoint(int Insured, double ExcessRate);

public sealed record VehicleTables(
    int Seats,
    IReadOnlyList<PartialPremium> PartialPremiums,
    IReadOnlyList<RatePoint> Curve
);

/// <summary>The price of an accumulation treaty. Amounts are per fatal accident.</summary>
/// <param name="AppliedRate">The loaded rate on the whole original premium.</param>
public sealed record AccumulationPrice(
    string Name,
    double OriginalPremium,
    double ExcessPremium,
    double StandardDeviation,
    double ExcessRate,
    double LoadedRate,
    double AppliedRate,
    IReadOnlyList<VehicleTables> Vehicles
);
