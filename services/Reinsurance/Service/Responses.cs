using Riok.Mapperly.Abstractions;

namespace Ratewright.Reinsurance.Service;

/// <summary>Maps the engine's results to the contracts by name. A figure that no field takes fails the build.</summary>
[Mapper(RequiredMappingStrategy = RequiredMappingStrategy.Source, EnumMappingStrategy = EnumMappingStrategy.ByName)]
internal static partial class Responses
{
    public static partial V1.AccumulationPrice ToMessage(this AccumulationPrice price);

    public static partial V1.LayerPrices ToMessage(this LayerPrices prices);

    public static partial V1.Aggregate ToMessage(this Aggregate aggregate);
}
