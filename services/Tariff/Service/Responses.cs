using Riok.Mapperly.Abstractions;

namespace Ratewright.Tariff.Service;

/// <summary>Maps the engine's results to the contracts by name. A figure that no field takes fails the build.</summary>
[Mapper(RequiredMappingStrategy = RequiredMappingStrategy.Source, EnumMappingStrategy = EnumMappingStrategy.ByName)]
internal static partial class Responses
{
    [MapperIgnoreSource(nameof(ModelFit.FittedFrequency))]
    public static partial V1.ModelFit ToMessage(this ModelFit fit);

    public static partial V1.FoldScore ToMessage(this FoldScore score);

    public static partial V1.ComparedModel ToMessage(this ComparedModel model);
}
