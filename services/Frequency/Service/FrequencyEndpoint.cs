using Grpc.Core;
using Ratewright.Portfolios;

namespace Ratewright.Frequency.Service;

public sealed class FrequencyEndpoint(ComputePool compute, PortfolioStore portfolios)
    : V1.FrequencyService.FrequencyServiceBase
{
    public static ServiceModule Module { get; } = new ServiceModule("frequency").Serving<FrequencyEndpoint>();

    public override async Task<V1.CountLawFits> FitCountLaws(V1.FitCountLawsRequest request, ServerCallContext context)
    {
        Require.That(
            request.SourceCase != V1.FitCountLawsRequest.SourceOneofCase.None,
            "table",
            "give a table or a portfolio_id"
        );
        Require.That(
            request.Table is null || (request.Segmentation is null && request.Peril.Length == 0),
            "table",
            "has no segments or perils"
        );
        Require.That(
            request.Segmentation is null == (request.Segment.Length == 0),
            "segment",
            "goes together with segmentation"
        );
        var portfolio = request.Table is null
            ? await portfolios.LoadAsync(request.PortfolioId, context.CancellationToken)
            : null;
        return await compute.RunAsync(request, context, calculation =>
        {
            portfolio.WarnIfSummed(calculation);
            var sample =
                portfolio is null ? request.Table!.ToDomain()
                : request.Segmentation is null ? CountSample.OfRows(portfolio.Claims(request.Peril), portfolio.Exposure)
                : request
                    .Segmentation.ToDomain(portfolio)
                    .Sample(request.Segment, portfolio.Claims(request.Peril), portfolio.Exposure);
            Telemetry.Rows((int)Math.Min(sample.Rows, int.MaxValue));
            var fits = CountLaws.Fit(sample, calculation, request.Depoid.ToDomain()).ToMessage();
            fits.Name = request.Table?.Name ?? (request.Segmentation is null ? "portfolio" : request.Segment);
            return fits;
        });
    }

    public override async Task<V1.Segments> ListSegments(V1.ListSegmentsRequest request, ServerCallContext context)
    {
        Require.That(request.Segmentation is not null, "segmentation", "is needed");
        var portfolio = await portfolios.LoadAsync(request.PortfolioId, context.CancellationToken);
        return await compute.RunAsync(request, context, _ => new V1.Segments
        {
            Names = { request.Segmentation.ToDomain(portfolio).Names },
        });
    }

    public override Task<V1.CountProbabilities> ComputeProbabilities(
        V1.ComputeProbabilitiesRequest request,
        ServerCallContext context
    ) =>
        compute.RunAsync(request, context, _ => new V1.CountProbabilities
        {
            Name = request.Name,
            Rows =
            {
                CountProbability
                    .Table(
                        request.Mixing.ToDomain() ?? MixingLaw.Poisson,
                        request.Frequency,
                        request.HasYears ? request.Years : 1,
                        request.HasMaxClaims ? request.MaxClaims : 10,
                        request.HasVehicles ? request.Vehicles : 1
                    )
                    .Select(Responses.ToMessage),
            },
        });
}
