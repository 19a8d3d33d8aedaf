using Riok.Mapperly.Abstractions;

namespace Ratewright.Experience.Service;

/// <summary>Maps the engine's results to the contracts by name. A figure that no field takes fails the build.</summary>
[Mapper(RequiredMappingStrategy = RequiredMappingStrategy.Source, EnumMappingStrategy = EnumMappingStrategy.ByName)]
internal static partial class Responses
{
    public static partial V1.Scales ToMessage(this Scales scales);

    public static partial V1.DriverRating ToMessage(this DriverRating rating);

    public static partial V1.PanelAnalysis ToMessage(this PanelAnalysis analysis);

    public static partial V1.Credibility ToMessage(this Credibility credibility);

    private static Common.V1.Mixing Map(MixingLaw law) => law.ToMessage();
}
