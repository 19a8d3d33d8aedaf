using Riok.Mapperly.Abstractions;

namespace Ratewright.Frequency.Service;

/// <summary>Maps the engine's results to the contracts by name. A figure that no field takes fails the build.</summary>
[Mapper(RequiredMappingStrategy = RequiredMappingStrategy.Source, EnumMappingStrategy = EnumMappingStrategy.ByName)]
internal static partial class Responses
{
    public static partial V1.CountLawFits ToMessage(this CountLawFits fits);

    public static partial V1.CountProbability ToMessage(this CountProbability row);

    private static Common.V1.Mixing Map(MixingLaw law) => law.ToMessage();
}
