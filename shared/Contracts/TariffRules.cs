using Ratewright.Tariff.V1;

namespace Ratewright.Contracts;

/// <summary>What every reader of a tariff's messages must take in the same way.</summary>
public static class TariffRules
{
    /// <summary>Whether a factor's cells are numbers, to band or to transform, and not levels.</summary>
    public static bool TakesNumber(this Factor factor) =>
        factor.Breaks.Count > 0 || factor.Transform != Transform.Unspecified;

    /// <summary>The value of a built tariff's bonus-malus column that leaves the price as it is.</summary>
    public static double NeutralValue(this Coefficient coefficient) => coefficient.HasBase ? coefficient.Base : 1;
}
