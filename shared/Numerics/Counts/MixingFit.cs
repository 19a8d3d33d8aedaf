namespace Ratewright.Numerics;

/// <summary>A count distribution fitted to a sample.</summary>
/// <param name="Mixing">On a boundary, the simpler distribution that fits as well.</param>
public sealed record MixingFit(CountLaw Law, double Frequency, MixingLaw Mixing, double LogLikelihood)
{
    public double? FrequencyError { get; init; }

    public double? ShapeError { get; init; }

    public double? FloorShareError { get; init; }

    public bool OnBoundary => Mixing.Law != Law;
}
