using static Ratewright.Tariffs.Formula;

namespace Ratewright.Tariffs;

/// <summary>Multiplies by the scale that restores the portfolio's total under the limits.</summary>
internal static class RenewalScaleStep
{
    public static PolicyStep? Of(LoadedTariff tariff)
    {
        if (tariff.Limits is not { } limits)
            return null;
        string payers = limits.ScalesNewBusiness ? "renewals and new business" : "renewals";
        var scale = new Figure("renewal scale", limits.Scale, $"{payers}: multiply by rate")
        {
            Title = "scale of renewals",
        };
        return new PolicyStep(StepKind.RenewalScale, Amount * scale) { IsForRenewals = !limits.ScalesNewBusiness };
    }
}
