using static Ratewright.Tariffs.Formula;

namespace Ratewright.Tariffs;

/// <summary>Holds a renewal at or under the price of the same risk as new business.</summary>
internal static class NewBusinessCeilingStep
{
    public static PolicyStep? Of(LoadedTariff tariff)
    {
        if (tariff.Limits is not { NewBusinessCeiling: true })
            return null;
        return new PolicyStep(StepKind.NewBusinessCeiling, Amount.AtMost(NewBusiness))
        {
            IsForRenewals = true,
            Instruction = ("new business ceiling", "renewals: at most what the policy would pay as new business"),
        };
    }
}
