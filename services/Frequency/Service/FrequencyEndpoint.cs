using Grpc.Core;
using Ratewright.Portfolios;

namespace Ratewright.Frequency.Service;

public sealed class FrequencyEndpoint(ComputePool compute, PortfolioStore portfolios)
    : V1.FrequencyService.FrequencyServiceBase
{
    private const int DefaultMaxClaims = 10;

    public static ServiceModule Module { get; } = new ServiceModule("frequency").Serving<FrequencyEndpoint>();

    public override async Task<V1.CountLawFits> FitCountLaws(V1.FitCountLawsRequest request, ServerCallContext context)
    {
        request.CheckSource();
        var portfolio = request.Table is null
            ? await portfolios.LoadAsync(request.PortfolioId, context.CancellationToken)
            : null;
        return await compute.RunAsync(request, context, calculation =>
        {
            portfolio.WarnIfSummed(calculation);
            var sample = portfolio is null ? request.Table!.ToDomain() : request.SampleOf(portfolio);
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
    ) => compute.RunAsync(request, context, _ =>
        {
            var rows = CountProbability.Table(
                request.Mixing.ToDomain() ?? MixingLaw.Poisson,
                request.Frequency,
                request.HasYears ? request.Years : 1,
                request.HasMaxClaims ? request.MaxClaims : DefaultMaxClaims,
                request.HasVehicles ? request.Vehicles : 1
            );
            return new V1.CountProbabilities { Name = request.Name, Rows = { rows.Select(Responses.ToMessage) } };
        });
}
