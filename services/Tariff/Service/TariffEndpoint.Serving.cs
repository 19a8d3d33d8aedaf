using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Ratewright.Portfolios;

namespace Ratewright.Tariff.Service;

// Stored tariffs, and quotes from them.
public sealed partial class TariffEndpoint
{
    public static ServiceModule Module { get; } =
        new ServiceModule("tariff") { Register = AddServices, Prepare = StoreFollower.PrepareAsync }
            .Serving<TariffEndpoint>()
            .Serving<BookEndpoint>();

    public override Task<V1.Tariff> CreateTariff(V1.CreateTariffRequest request, ServerCallContext context)
    {
        Messages.Check(request);
        return tariffs.SaveAsync(
            request.Tariff ?? throw new InputException("tariff", "is needed"),
            keep: true,
            context.CancellationToken
        );
    }

    public override Task<V1.Tariff> GetTariff(V1.GetTariffRequest request, ServerCallContext context) =>
        tariffs.LoadAsync(request.TariffId, context.CancellationToken);

    public override async Task<Empty> DeleteTariff(V1.DeleteTariffRequest request, ServerCallContext context)
    {
        await tariffs.DeleteAsync(request.TariffId, context.CancellationToken);
        return new Empty();
    }

    // A quote costs microseconds, so it does not queue behind the fits.
    public override async Task<V1.Quotation> Quote(V1.QuoteRequest request, ServerCallContext context)
    {
        var tariff = await ChooseAsync(request, context);
        return tariff.Sign(Price(tariff.Quoter, request));
    }

    public override async Task StreamQuotes(
        IAsyncStreamReader<V1.QuoteRequest> requestStream,
        IServerStreamWriter<V1.Quotation> responseStream,
        ServerCallContext context
    )
    {
        await foreach (var request in requestStream.ReadAllAsync(context.CancellationToken))
        {
            var tariff = await ChooseAsync(request, context);
            V1.Quotation quotation;
            try
            {
                quotation = Price(tariff.Quoter, request);
            }
            catch (InputException refusal)
            {
                quotation = new V1.Quotation { Refusal = refusal.Message };
            }

            await responseStream.WriteAsync(tariff.Sign(quotation), context.CancellationToken);
        }
    }

    private static void AddServices(IServiceCollection services)
    {
        services.TryAddSingleton<CatalogueBlob>();
        services.AddSingleton<TariffStore>().AddSingleton<TariffDirectory>().AddHostedService<StoreFollower>();
        services.AddSingleton<CatalogueMirror>().AddSingleton<CatalogueWatch>();
        services.AddHealthChecks().AddCheck<CatalogueWatch>("catalogue");
    }

    private ValueTask<ChosenTariff> ChooseAsync(V1.QuoteRequest request, ServerCallContext context) =>
        directory.ChooseAsync(request.TariffId, request.TariffName, request.AsOf, context.CancellationToken);
}
