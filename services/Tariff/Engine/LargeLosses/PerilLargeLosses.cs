namespace Ratewright.Tariff.Engine;

/// <summary>One peril's own cap and tail threshold. What is null is the same as for the others.</summary>
internal sealed record PerilLossSettings(string Peril, double? Cap, double? TailThreshold);

/// <summary>One peril's large losses.</summary>
/// <param name="Load">Excess over capped cost.</param>
/// <param name="Tail">Null unless the peril has a threshold of its own, and enough claims above it.</param>
public sealed record PerilLargeLosses(
    string Peril,
    double? Cap,
    double TotalCost,
    double Excess,
    double Load,
    int CappedClaims,
    Tail? Tail
);
