using static Ratewright.Tariffs.Formula;

namespace Ratewright.Tariffs;

/// <summary>Multiplies by the bonus-malus coefficient.</summary>
internal static class CoefficientStep
{
    public static PolicyStep? Of(LoadedTariff tariff)
    {
        if (tariff.Coefficient is not { } coefficient)
            return null;
        return new PolicyStep(StepKind.Coefficient, Amount * Formula.Coefficient)
        {
            Instruction = ("coefficient", $"multiply by {coefficient.Column} / {coefficient.Base ?? 1}"),
        };
    }
}
