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
        var costs = portfolio.Basis.Costs;
        var entriesOfRow = costs.Row.Index().ToLookup(entry => entry.Item, entry => entry.Index);
        foreach (var flagged in message.Inliers?.Flagged ?? [])
        {
            int entry = entriesOfRow[flagged.Row].First();
            flagged.PolicyId = costs.PolicyId[entry];
            flagged.Row = costs.SourceRow[entry];
        }

        return message;
    }

    private static partial V1.LargeLosses Map(LargeLosses losses);
}
