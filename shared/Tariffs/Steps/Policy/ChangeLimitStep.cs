using static Ratewright.Tariffs.Formula;

namespace Ratewright.Tariffs;

/// <summary>Holds a renewal between the limits on its change, even if that is under the minimum.</summary>
internal static class ChangeLimitStep
{
    public static PolicyStep? Of(LoadedTariff tariff)
    {
        if (tariff.Limits is not { } limits)
            return null;
        string current = limits.AgainstCharged ? "a year's premium as it was paid" : "a year's current premium";
        var held = Amount;
        if (limits.MaxIncrease is { } increase)
        {
            var rise = new Figure("max increase", increase, $"renewals: at most (1 + rate) × {current}")
            {
                Title = "largest increase",
            };
            held = held.AtMost((1 + rise) * CurrentPremium);
        }

        if (limits.MaxDecrease is { } decrease)
        {
            var fall = new Figure("max decrease", decrease, $"renewals: at least (1 - rate) × {current}")
            {
                Title = "largest decrease",
            };
            held = held.AtLeast((1 - fall) * CurrentPremium);
        }

        return new PolicyStep(StepKind.ChangeLimit, held) { IsForRenewals = true };
    }
}
