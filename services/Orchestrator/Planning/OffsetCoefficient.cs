using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>
/// A tariff that has today's bonus-malus coefficient as an offset leaves less for any scale to price.
/// </summary>
internal static class OffsetCoefficient
{
    /// <summary>For a section that estimates how much drivers differ from what the tariff leaves.</summary>
    /// <param name="key">The section's key that would give it instead.</param>
    public static void WarnOfFlatScale(StudyPlan plan, string section, string key)
    {
        if (plan.Spec.Tariff?.Coefficient is not { Offset: true })
            return;
        var warning = new Common.V1.Warning
        {
            Code = "shape_after_coefficient",
            Message =
                "The tariff is fitted with the current bonus-malus coefficient as an offset, so the residual "
                + "heterogeneity excludes what that coefficient already prices. A scale built on it is too flat to "
                + $"replace the current one. For a replacement, set {section}.{key} from a study without the offset.",
            Count = 1,
        };
        plan.Warnings.Add(new StepWarning { Step = section, Warning = warning });
    }
}
