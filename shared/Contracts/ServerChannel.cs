using System.Net.Security;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;

namespace Ratewright.Contracts;

/// <summary>How the command line and the console reach a server.</summary>
internal static class ServerChannel
{
    /// <param name="trust">Says which certificates the server may show.</param>
    /// <param name="useProxy">Go through the system's proxy, if it has one.</param>
    public static GrpcChannel Open(Uri address, SslClientAuthenticationOptions trust, bool useProxy)
    {
        var handler = new SocketsHttpHandler
        {
            UseProxy = useProxy,
            SslOptions = trust,
            ConnectTimeout = TimeSpan.FromSeconds(10),
            KeepAlivePingDelay = TimeSpan.FromSeconds(20),
            KeepAlivePingTimeout = TimeSpan.FromSeconds(40),
        };
        var options = new GrpcChannelOptions
        {
            HttpHandler = handler,
            DisposeHttpClient = true,
            MaxReceiveMessageSize = RatewrightClients.MaxMessageBytes,
            MaxReconnectBackoff = TimeSpan.FromSeconds(2),
        };
        ReplicaAddress.Balance(options, address);
        return GrpcChannel.ForAddress(address, options);
    }

    /// <param name="token">Null for an open server.</param>
    public static CallInvoker CallsWith(this GrpcChannel channel, string? token) =>
        token is null
            ? channel.CreateCallInvoker()
            : channel.Intercept(headers => [.. headers, new("authorization", $"Bearer {token}")]);
}
