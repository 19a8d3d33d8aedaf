using Grpc.Core;
using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Service;

// One tariff's prices against another's.
public sealed partial class TariffEndpoint
{
    public override async Task<V1.PriceComparison> ComparePrices(
        V1.ComparePricesRequest request,
        ServerCallContext context
    )
    {
        var portfolio = await LoadAsync(request.PortfolioId, context);
        var old = await tariffs.LoadAsync(request.OldTariffId, context.CancellationToken);
        var next = await tariffs.LoadAsync(request.NewTariffId, context.CancellationToken);
        return await compute.RunAsync(request, context, calculation =>
        {
            var compared = PriceComparison.Of(Checked(old), Checked(next), portfolio.ToBook(request.Rows), calculation);
            var movement = compared.Movement;
            return new V1.PriceComparison
            {
                Rows = compared.Rows,
                OldPremium = compared.OldPremium,
                NewPremium = compared.NewPremium,
                Movement = new V1.Movement
                {
                    Winners = movement.Winners,
                    Losers = movement.Losers,
                    LowChange = movement.LowChange,
                    MedianChange = movement.MedianChange,
                    HighChange = movement.HighChange,
                },
                RowsNewlyRefused = compared.RowsNewlyRefused,
                RowsNewlyPriced = compared.RowsNewlyPriced,
            };
        });
    }
}
