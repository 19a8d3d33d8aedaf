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
            PriceComparison.Of(Checked(old), Checked(next), portfolio.ToBook(request.Rows), calculation).ToMessage()
        );
    }
}
