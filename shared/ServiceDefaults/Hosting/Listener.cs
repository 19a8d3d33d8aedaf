using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Connections.Features;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Ratewright.ServiceDefaults;

/// <summary>A server's two ports, gRPC and then HTTP. Without TLS one port cannot serve both.</summary>
internal sealed class Listener(Settings settings)
{
    private const int DefaultGrpcPort = 5080;
    private const int HighestPort = 65_535;

    private readonly int _grpcPort = (int)settings.Number(Setting.GrpcPort, DefaultGrpcPort, 0, HighestPort);

    /// <summary>Zero for no limit.</summary>
    private readonly TimeSpan _connectionAge = settings.Seconds(Setting.ConnectionSeconds, 0);

    public IPAddress Address { get; } = AddressOf(settings[Setting.Host]);

    public bool IsLoopback => IPAddress.IsLoopback(Address);

    public int HttpPort => (int)settings.Number(Setting.HttpPort, DefaultHttpPort, 0, HighestPort);

    /// <summary>The port after that of gRPC; or 0, for any free port, if that is 0.</summary>
    private int DefaultHttpPort => _grpcPort == 0 ? 0 : _grpcPort + 1;

    public void Configure(IWebHostBuilder host)
    {
        var tls = Tls();
        int httpPort = HttpPort;
        host.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                SetLimits(kestrel.Limits);
                Listen(kestrel, _grpcPort, HttpProtocols.Http2, tls);
                Listen(kestrel, httpPort, HttpProtocols.Http1, tls);
            });
    }

    public static async Task StartAsync(WebApplication app)
    {
        try
        {
            await app.StartAsync();
        }
        catch (Exception failure) when (failure is IOException or SocketException)
        {
            throw new SettingException(
                $"{Setting.Host}, {Setting.GrpcPort} or {Setting.HttpPort}",
                $"cannot be used: {failure.Message.TrimEnd('.')}. With ratewright serve, --port sets both ports"
            );
        }
    }

    private static IPAddress AddressOf(string? host)
    {
        if (host is null or "localhost")
            return IPAddress.Loopback;
        return IPAddress.TryParse(host, out var address)
            ? address
            : throw new SettingException(Setting.Host, "must be an IP address, such as 127.0.0.1 or 0.0.0.0");
    }

    private void SetLimits(KestrelServerLimits limits)
    {
        const int GrpcFrameHeaderBytes = 5;
        limits.MaxRequestBodySize = settings.Limits.RequestBytes + GrpcFrameHeaderBytes;

        // Wide windows keep an upload flowing, and pings find the callers that have vanished.
        limits.Http2.InitialConnectionWindowSize = 8 << 20;
        limits.Http2.InitialStreamWindowSize = 4 << 20;
        limits.Http2.KeepAlivePingDelay = TimeSpan.FromMinutes(1);
        limits.Http2.KeepAlivePingTimeout = TimeSpan.FromMinutes(1);
    }

    private void Listen(KestrelServerOptions kestrel, int port, HttpProtocols protocols, Identity? tls) =>
        kestrel.Listen(Address, port, listen =>
        {
            listen.Protocols = protocols;
            if (_connectionAge > TimeSpan.Zero)
                listen.Use(next => connection => ServeForAWhileAsync(connection, next));
            if (tls is not null)
                listen.UseHttps(
                    new HttpsConnectionAdapterOptions
                    {
                        ServerCertificate = tls.Certificate,
                        ServerCertificateChain = tls.Chain,
                    }
                );
        });

    /// <summary>
    /// Asks the client to connect anew, which is when most gRPC clients look for new replicas. Its calls finish first.
    /// </summary>
    private async Task ServeForAWhileAsync(ConnectionContext connection, ConnectionDelegate serve)
    {
        var lifetime = connection.Features.GetRequiredFeature<IConnectionLifetimeNotificationFeature>();
        await using var timer = new Timer(_ => lifetime.RequestClose(), null, _connectionAge, Timeout.InfiniteTimeSpan);
        await serve(connection);
    }

    /// <returns>Null if the server speaks no TLS.</returns>
    private Identity? Tls()
    {
        if (settings[Setting.TlsCertificate] is null && settings[Setting.TlsKey] is null)
            return null;
        string certificate = settings.Required(Setting.TlsCertificate, "the PEM file of the key's certificate");
        string key = settings.Required(Setting.TlsKey, "the PEM file of the certificate's key");
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificate);

            // Windows serves TLS only from a key that has been through PKCS #12.
            using var pem = X509Certificate2.CreateFromPemFile(certificate, key);
            return new Identity(X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null), chain);
        }
        catch (Exception failure)
            when (failure is IOException or CryptographicException or UnauthorizedAccessException or ArgumentException)
        {
            throw new SettingException(
                $"{Setting.TlsCertificate} and {Setting.TlsKey}",
                $"cannot be loaded: {failure.Message}"
            );
        }
    }

    private sealed record Identity(X509Certificate2 Certificate, X509Certificate2Collection Chain);
}
