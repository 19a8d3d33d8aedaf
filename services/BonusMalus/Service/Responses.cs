using Riok.Mapperly.Abstractions;

namespace Ratewright.BonusMalus.Service;

/// <summary>Maps the engine's results to the contracts by name. A figure that no field takes fails the build.</summary>
[Mapper(RequiredMappingStrategy = RequiredMappingStrategy.Source, EnumMappingStrategy = EnumMappingStrategy.ByName)]
internal static partial class Responses
{
    public static partial V1.SystemAnalysis ToMessage(this SystemAnalysis analysis);

    public static partial V1.Hunger ToMessage(this Hunger hunger);

    public static partial V1.HungerSummary ToMessage(this HungerSummary summary);

    public static partial V1.ClaimAdvice ToMessage(this ClaimAdvice advice);

    public static partial V1.TrueClaims ToMessage(this TrueClaims claims);

    public static V1.ScaleDesign ToMessage(this ScaleDesign design)
    {
        var best = design.Candidates[0];
        var message = Map(design);
        message.Best = new V1.BonusMalusSystem
        {
            Name = best.Name,
            Levels = { best.Levels },
            EntryClass = best.EntryClass,
            Down = 1,
            Up = { best.Up },
        };
        return message;
    }

    private static partial V1.ScaleDesign Map(ScaleDesign design);

    private static Common.V1.Severity Map(Severity severity)
    {
        var message = new Common.V1.Severity();
        if (severity is LognormalSeverity lognormal)
            message.Lognormal = new() { Mu = lognormal.Mu, Sigma = lognormal.Sigma };
        else
            message.Gamma = new() { Shape = ((GammaSeverity)severity).Shape, Mean = severity.Mean };
        return message;
    }
}
