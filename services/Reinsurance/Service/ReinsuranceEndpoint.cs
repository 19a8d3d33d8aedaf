using Grpc.Core;
using Ratewright.Portfolios;

namespace Ratewright.Reinsurance.Service;

public sealed class ReinsuranceEndpoint(ComputePool compute, PortfolioStore portfolios)
    : V1.ReinsuranceService.ReinsuranceServiceBase
{
    public static ServiceModule Module { get; } = new ServiceModule("reinsurance").Serving<ReinsuranceEndpoint>();

    public override Task<V1.AccumulationPrice> PriceAccumulation(V1.Accumulation request, ServerCallContext context) =>
        compute.RunAsync(request, context, calculation => request.ToDomain().Price(calculation).ToMessage());

    public override async Task<V1.LayerPrices> PriceLayers(V1.PriceLayersRequest request, ServerCallContext context)
    {
        Require.That(
            request.PortfolioId.Length == 0 || request.Claims.Count == 0,
            "claims",
            "give claims or a portfolio_id, not both"
        );
        var portfolio =
            request.PortfolioId.Length > 0
                ? await portfolios.LoadAsync(request.PortfolioId, context.CancellationToken)
                : null;
        Telemetry.Rows(portfolio?.Basis.Costs.Entries ?? request.Claims.Count);
        return await compute.RunAsync(request, context, calculation =>
            request.ToDomain(portfolio, calculation).Price(calculation).ToMessage()
        );
    }

    public override Task<V1.Aggregate> ComputeAggregate(
        V1.ComputeAggregateRequest request,
        ServerCallContext context
    ) => compute.RunAsync(request, context, calculation =>
        {
            var losses = request.Losses.ToDomain();
            return Aggregate
                .Compute(
                    losses.Counts(),
                    losses.Severity ?? throw new InputException("losses.severity", "is needed"),
                    request.HasConfidence ? request.Confidence : Tower.DefaultConfidence,
                    request.Amounts,
                    calculation,
                    request.ClaimCap.If(request.HasClaimCap),
                    request.Step.If(request.HasStep),
                    request.Points.If(request.HasPoints)
                )
                .ToMessage();
        });
}
