using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Net.Client.Balancer;
using Grpc.Net.Client.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace Ratewright.Contracts;

/// <summary>An address such as <c>dns:///host:5080</c>, which stands for every replica behind a name.</summary>
/// <remarks>It uses TLS unless the host is loopback. <c>?tls=true</c> or <c>?tls=false</c> says otherwise.</remarks>
internal static class ReplicaAddress
{
    public const string Forms = "http://host:5080, https://host:5080 or dns:///host:5080";

    // By default gRPC asks again only when a connection breaks, and so never finds a replica that was added.
    private static readonly ServiceProvider Resolvers = new ServiceCollection()
        .AddSingleton<ResolverFactory>(new DnsResolverFactory(TimeSpan.FromSeconds(15)))
        .BuildServiceProvider();

    /// <returns>Null if the text has none of the <see cref="Forms"/>.</returns>
    public static Uri? Parse(string text)
    {
        if (!Uri.TryCreate(text, UriKind.Absolute, out var address))
            return null;
        bool isOneServer = address.Scheme is "http" or "https";
        bool isReplicas = HostOf(address) is not null && address.Query is "" or "?tls=true" or "?tls=false";
        return isOneServer || isReplicas ? address : null;
    }

    /// <summary>
    /// Makes a channel to such an address deal its calls to the replicas in turn. Others are left alone.
    /// </summary>
    public static void Balance(GrpcChannelOptions channel, Uri address)
    {
        if (HostOf(address) is not { } host)
            return;
        bool usesTls = address.Query.Length > 0 ? address.Query != "?tls=false" : !host.IsLoopback;
        channel.Credentials = usesTls ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure;
        channel.ServiceProvider = Resolvers;
        channel.ServiceConfig ??= new ServiceConfig();
        channel.ServiceConfig.LoadBalancingConfigs.Add(new RoundRobinConfig());
    }

    private static Uri? HostOf(Uri address) =>
        address.Scheme == "dns" && Uri.TryCreate($"http:/{address.AbsolutePath}", UriKind.Absolute, out var host)
            ? host
            : null;
}
