using Grpc.Core;
using Ratewright.Tariff.Engine.ClaimSizes;

namespace Ratewright.Tariff.Service;

// The distributions of claim sizes.
public sealed partial class TariffEndpoint
{
    public override async Task<V1.ClaimSizes> FitClaimSizes(V1.FitClaimSizesRequest request, ServerCallContext context)
    {
        var portfolio = await LoadAsync(request.PortfolioId, context);
        var settings = request.Settings ?? new V1.ClaimSizeSettings();
        return await compute.RunAsync(request, context, calculation =>
        {
            var perils = PerilSizes.Fit(portfolio.SingleLosses(calculation), settings.ToDomain(), calculation);
            var sizes = new V1.ClaimSizes { Perils = { perils.Select(ClaimSizeMapping.ToMessage) } };
            if (settings.HasBasicLimit)
                sizes.BasicLimit = settings.BasicLimit;
            return sizes;
        });
    }
}
