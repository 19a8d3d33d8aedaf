using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Hosting.Server;
using Microsoft.AspNetCore.Hosting.Server.Features;
using Ratewright.Contracts;

namespace Ratewright.WebConsole;

/// <summary>
/// The channels to the API: the orchestrator and the tariff service, or the embedded system's own port.
/// </summary>
internal sealed class Backend : IDisposable
{
    private readonly Lazy<GrpcChannel> _orchestrator;
    private readonly Lazy<GrpcChannel> _tariff;

    /// <exception cref="SettingException">
    /// The console runs alone, and an address or the authority is missing or wrong.
    /// </exception>
    public Backend(Settings settings, IServiceProvider services)
    {
        if (services.GetService<EmbeddedFolder>() is not null)
        {
            // The port is known only once the server listens.
            _orchestrator = new(() => Open(OwnAddress(services), TrustOwnCertificate(settings)));
            _tariff = _orchestrator;
            return;
        }

        var orchestrator = AddressOf(settings, Setting.OrchestratorUrl, "the orchestrator's gRPC address");
        var tariff = AddressOf(settings, Setting.TariffUrl, "the tariff service's gRPC address");
        var authority = PrivateAuthority.Read(settings, Setting.CaCertificate);
        _orchestrator = new(Open(orchestrator, new() { CertificateChainPolicy = authority?.NewPolicy() }));
        _tariff = new(Open(tariff, new() { CertificateChainPolicy = authority?.NewPolicy() }));
    }

    public GrpcChannel Orchestrator => _orchestrator.Value;

    public GrpcChannel Tariff => _tariff.Value;

    public void Dispose()
    {
        foreach (var channel in new[] { _orchestrator, _tariff }.Where(channel => channel.IsValueCreated))
            channel.Value.Dispose();
    }

    private static Uri AddressOf(Settings settings, string name, string purpose) =>
        ReplicaAddress.Parse(settings.Required(name, purpose))
        ?? throw new SettingException(name, $"must be a URL such as {ReplicaAddress.Forms}");

    private static GrpcChannel Open(Uri address, SslClientAuthenticationOptions trust) =>
        ServerChannel.Open(address, trust, useProxy: false);

    private static Uri OwnAddress(IServiceProvider services)
    {
        var listening = services.GetRequiredService<IServer>().Features.Get<IServerAddressesFeature>()!.Addresses;
        var address = new UriBuilder(listening.First());
        address.Host = $"{Loopback.Reaching(IPAddress.Parse(address.Host))}";
        return address.Uri;
    }

    // The server's certificate names its public host, so it is recognised by being that very certificate.
    private static SslClientAuthenticationOptions TrustOwnCertificate(Settings settings)
    {
        if (settings[Setting.TlsCertificate] is not { } path)
            return new SslClientAuthenticationOptions();
        using var own = X509Certificate2.CreateFromPem(File.ReadAllText(path));
        byte[] expected = own.RawData;
        return new SslClientAuthenticationOptions
        {
            RemoteCertificateValidationCallback = (_, offered, _, _) =>
                offered is not null && offered.GetRawCertData().AsSpan().SequenceEqual(expected),
        };
    }
}
