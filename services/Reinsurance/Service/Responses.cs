using Riok.Mapperly.Abstractions;

namespace Ratewright.Reinsurance.Service;

/// <summary>Maps the engine's results to the contracts by name. A figure that no field takes fails the build.</summary>
[Mapper(RequiredMappingStrategy = RequiredMappingStrategy.Source, EnumMappingStrategy = EnumMappingStrategy.ByName)]
internal static partial class Responses
{
    public static partial V1.AccumulationPrice ToMessage(this AccumulationPrice price);

    public static partial V1.LayerPrices ToMessage(this LayerPrices prices);

    public static partial V1.Aggregate ToMessage(this Aggregate aggregate);

    // The message that holds a risk holds its error too, so that a risk stays plain columns of a result's tables.
    [MapperIgnoreSource(nameof(Risk.NumericalError))]
    private static partial V1.Risk ToMessage(Risk risk);
}
