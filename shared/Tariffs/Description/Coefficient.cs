namespace Ratewright.Tariff.Engine;

/// <summary>The bonus-malus coefficient that multiplies a tariff.</summary>
/// <param name="Base">The value that means 1. Default: 1, or 100 if every value is above 10.</param>
/// <param name="Offset">
/// Fit with the coefficient as an offset, so that factors do not charge for what it already does.
/// </param>
public sealed record Coefficient(string Column, double? Base = null, bool Offset = false)
{
    /// <summary>The lowest coefficient that is plausible as a ratio.</summary>
    internal const double Lowest = 0.05;

    /// <summary>The highest.</summary>
    internal const double Highest = 10;
}
