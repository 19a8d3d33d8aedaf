using Ratewright.Portfolios;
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

    public static partial V1.BuiltTariff ToMessage(this BuiltTariff built);

    public static partial V1.Quotation ToMessage(this Quotation quotation);

    /// <summary>Names each flagged row as its file does, since rows left out shift the engine's numbering.</summary>
    public static V1.LargeLosses ToMessage(this LargeLosses losses, Portfolio portfolio)
    {
        var message = Map(losses);
        var entries = portfolio.Costs.Row.Index().ToLookup(entry => entry.Item, entry => entry.Index);
        foreach (var flagged in message.Inliers?.Flagged ?? [])
            (flagged.PolicyId, flagged.Row) = (portfolio.Costs.PolicyId[entries[flagged.Row].First()], portfolio.Costs.SourceRow[entries[flagged.Row].First()]);
        return message;
    }

    private static partial V1.LargeLosses Map(LargeLosses losses);
}
