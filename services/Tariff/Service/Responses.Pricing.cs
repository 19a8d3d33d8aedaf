using Ratewright.Portfolios;

namespace Ratewright.Tariff.Service;

// Large losses, loaded tariffs and quotes.
internal static partial class Responses
{
    public static partial V1.BuiltTariff ToMessage(this BuiltTariff built);

    public static partial V1.Quotation ToMessage(this Quotation quotation);

    /// <summary>Names each flagged row as its file does, since rows left out shift the engine's numbering.</summary>
    public static V1.LargeLosses ToMessage(this LargeLosses losses, Portfolio portfolio)
    {
        var message = Map(losses);
        var entries = portfolio.Costs.Row.Index().ToLookup(entry => entry.Item, entry => entry.Index);
        foreach (var flagged in message.Inliers?.Flagged ?? [])
            (flagged.PolicyId, flagged.Row) = (
                portfolio.Costs.PolicyId[entries[flagged.Row].First()],
                portfolio.Costs.SourceRow[entries[flagged.Row].First()]
            );
        return message;
    }

    private static partial V1.LargeLosses Map(LargeLosses losses);
}
