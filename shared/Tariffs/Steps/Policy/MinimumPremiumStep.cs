using static Ratewright.Tariffs.Formula;

namespace Ratewright.Tariffs;

/// <summary>Raises a year's premium to the minimum.</summary>
internal static class MinimumPremiumStep
{
    public static PolicyStep? Of(LoadedTariff tariff)
    {
        if (tariff.Commercial is not { } commercial)
            return null;
        var minimum = new Figure("minimum premium", commercial.MinimumPremium, "raise to this amount");
        return new PolicyStep(StepKind.MinimumPremium, Amount.AtLeast(minimum)) { IsIdle = minimum.Value == 0 };
    }
}
