using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Ratewright.Contracts;

namespace Ratewright.ServiceDefaults;

/// <summary>A server's two ports, gRPC and then HTTP. Without TLS one port cannot serve both.</summary>
internal sealed class Listener(Settings settings, bool grpcOnly)
{
    private readonly IPAddress _address =
        settings[Setting.Host] is null or "localhost" ? IPAddress.Loopback
        : IPAddress.TryParse(settings[Setting.Host], out var address) ? address
        : throw new SettingException(Setting.Host, "must be an IP address, such as 127.0.0.1 or 0.0.0.0");

    private readonly int _grpcPort = (int)settings.Number(Setting.GrpcPort, 5080, 0, 65_535);

    public bool IsLoopback => IPAddress.IsLoopback(_address);

    public int HttpPort => (int)settings.Number(Setting.HttpPort, _grpcPort == 0 ? 0 : _grpcPort + 1, 0, 65_535);

    public IPAddress Address => _address;

    public void Configure(IWebHostBuilder host)
    {
        var (certificate, chain) = Certificate();
        int httpPort = HttpPort;
        host.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (
                    false,
                    RatewrightClients.MaxMessageBytes
                );
                (kestrel.Limits.Http2.InitialConnectionWindowSize, kestrel.Limits.Http2.InitialStreamWindowSize) = (
                    8 << 20,
                    4 << 20
                );
                (kestrel.Limits.Http2.KeepAlivePingDelay, kestrel.Limits.Http2.KeepAlivePingTimeout) = (
                    TimeSpan.FromMinutes(1),
                    TimeSpan.FromMinutes(1)
                );
                void Listen(int port, HttpProtocols protocols) => kestrel.Listen(_address, port, listen =>
                    {
                        listen.Protocols = protocols;
                        if (certificate is not null)
                            listen.UseHttps(
                                new Microsoft.AspNetCore.Server.Kestrel.Https.HttpsConnectionAdapterOptions
                                {
                                    ServerCertificate = certificate,
                                    ServerCertificateChain = chain,
                                }
                            );
                    });

                Listen(_grpcPort, HttpProtocols.Http2);
                if (!grpcOnly)
                    Listen(httpPort, HttpProtocols.Http1);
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
                $"cannot be used (serve's --port sets both ports): {failure.Message}"
            );
        }
    }

    private (X509Certificate2? Certificate, X509Certificate2Collection? Chain) Certificate()
    {
        if (settings[Setting.TlsCertificate] is null && settings[Setting.TlsKey] is null)
            return (null, null);
        string certificate = settings.Required(Setting.TlsCertificate, "the PEM file of the key's certificate"),
            key = settings.Required(Setting.TlsKey, "the PEM file of the certificate's key");
        try
        {
            var chain = new X509Certificate2Collection();
            chain.ImportFromPemFile(certificate);

            // Windows serves TLS only from a key that has been through PKCS #12.
            using var pem = X509Certificate2.CreateFromPemFile(certificate, key);
            return (X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null), chain);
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
}
