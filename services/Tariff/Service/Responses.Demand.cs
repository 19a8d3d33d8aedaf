using Ratewright.Tariff.Engine.Demand;
using Ratewright.Tariff.Engine.RateBooks;

namespace Ratewright.Tariff.Service;

// Demand.
internal static partial class Responses
{
    public static partial V1.DemandModel ToMessage(this DemandModel model);

    public static partial V1.LapseReview ToMessage(this LapseReview review);

    public static partial V1.Optimum ToMessage(this Optimum optimum);

    /// <summary>An optimum sets a level or adds a table.</summary>
    private static V1.RateSelection ToMessage(RateSelection selection)
    {
        var message = new V1.RateSelection
        {
            Peril = selection.Peril,
            Factor = selection.Factor,
            Level = selection.Level,
            Table =
            {
                selection.Table.Select(row => new V1.SelectedLevel { Level = row.Level, Relativity = row.Relativity }),
            },
            Reason = selection.Reason,
        };
        if (selection.Relativity is { } relativity)
            message.Relativity = relativity;
        return message;
    }
}
