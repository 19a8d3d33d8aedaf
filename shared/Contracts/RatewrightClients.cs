using Grpc.Net.Client;
using Microsoft.Extensions.DependencyInjection;
using Ratewright.Access.V1;
using Ratewright.BonusMalus.V1;
using Ratewright.Experience.V1;
using Ratewright.Frequency.V1;
using Ratewright.Portfolios.V1;
using Ratewright.Publishing.V1;
using Ratewright.Reinsurance.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Contracts;

/// <summary>Where a Ratewright system is, and how to call it.</summary>
/// <param name="Address">
/// The orchestrator's gRPC address, which also serves every service that has none of its own, as under <c>ratewright
/// serve</c>. Here and below, <c>dns:///host:5080</c> spreads the calls over the replicas behind that name, with TLS
/// unless the host is loopback or the address ends in <c>?tls=false</c>.
/// </param>
public sealed record RatewrightOptions(Uri Address)
{
    public Uri? Frequency { get; init; }

    public Uri? Experience { get; init; }

    public Uri? Reinsurance { get; init; }

    public Uri? Tariff { get; init; }

    public Uri? BonusMalus { get; init; }

    /// <summary>Gives the bearer token for each call: a static key, or a fresh JWT. Default: none.</summary>
    public Func<CancellationToken, Task<string>>? Token { get; init; }

    /// <summary>Adjusts each channel, such as to trust a private certificate authority.</summary>
    public Action<GrpcChannelOptions>? ConfigureChannel { get; init; }
}

/// <summary>Registers the typed clients.</summary>
public static class RatewrightClients
{
    /// <summary>The largest message that servers and these clients accept, in bytes.</summary>
    public const int MaxMessageBytes = 128 << 20;

    /// <summary>
    /// Makes every service's client, such as <see cref="StudyService.StudyServiceClient"/>, available by injection.
    /// </summary>
    public static IServiceCollection AddRatewrightClients(this IServiceCollection services, RatewrightOptions options)
    {
        void Add<TClient>(Uri? address)
            where TClient : class
        {
            var client = services
                .AddGrpcClient<TClient>(settings => settings.Address = address ?? options.Address)
                .ConfigureChannel(channel =>
                {
                    channel.MaxReceiveMessageSize = MaxMessageBytes;
                    channel.UnsafeUseInsecureChannelCallCredentials = true;
                    ReplicaAddress.Balance(channel, address ?? options.Address);
                    options.ConfigureChannel?.Invoke(channel);
                });
            if (options.Token is not { } token)
                return;
            client.AddCallCredentials(
                async (call, headers) =>
                {
                    string bearer = await token(call.CancellationToken).ConfigureAwait(false);
                    headers.Add("authorization", $"Bearer {bearer}");
                }
            );
        }

        Add<PortfolioService.PortfolioServiceClient>(null);
        Add<StudyService.StudyServiceClient>(null);
        Add<PublishingService.PublishingServiceClient>(null);
        Add<AccessService.AccessServiceClient>(null);
        Add<FrequencyService.FrequencyServiceClient>(options.Frequency);
        Add<ExperienceService.ExperienceServiceClient>(options.Experience);
        Add<ReinsuranceService.ReinsuranceServiceClient>(options.Reinsurance);
        Add<TariffService.TariffServiceClient>(options.Tariff);
        Add<BookService.BookServiceClient>(options.Tariff);
        Add<BonusMalusService.BonusMalusServiceClient>(options.BonusMalus);
        return services;
    }
}
