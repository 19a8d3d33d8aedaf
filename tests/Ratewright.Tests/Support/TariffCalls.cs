using Ratewright.Publishing.V1;
using Ratewright.Tariff.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Tests;

/// <summary>Short ways to store, publish and quote a tariff.</summary>
public static class TariffCalls
{
    public static TariffService.TariffServiceClient Tariffs(this Clients clients) =>
        clients.Get<TariffService.TariffServiceClient>();

    public static PublishingService.PublishingServiceClient Publishing(this Clients clients) =>
        clients.Get<PublishingService.PublishingServiceClient>();

    public static async Task<TariffMessage> Store(this Clients clients, TariffMessage tariff) =>
        await clients.Tariffs().CreateTariffAsync(new CreateTariffRequest { Tariff = tariff });

    public static async Task<Publication> Publish(this Clients clients, string name, string tariffId) =>
        await clients.Publishing().PublishTariffAsync(new PublishTariffRequest { Name = name, TariffId = tariffId });

    /// <summary>A quote for a tariff without factors.</summary>
    public static async Task<Quotation> Quote(this Clients clients, string name = "", string id = "") =>
        await clients.Tariffs().QuoteAsync(new QuoteRequest { TariffName = name, TariffId = id });
}
