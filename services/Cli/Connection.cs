using System.CommandLine;
using System.Security.Cryptography;
using Grpc.Core;
using Grpc.Net.Client;
using Microsoft.AspNetCore.Builder;
using Ratewright.Contracts;
using Ratewright.Portfolios.V1;
using Ratewright.Publishing.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary>Clients of a server or, without one, of an embedded system that lasts as long as the command.</summary>
internal sealed class Connection : IAsyncDisposable
{
    private readonly GrpcChannel _channel;
    private readonly CallInvoker _calls;
    private WebApplication? _embedded;
    private DirectoryInfo? _folder;

    private Connection(Uri address, string? token, PrivateAuthority? authority)
    {
        bool useProxy = address.Scheme != "dns" && !address.IsLoopback;
        _channel = ServerChannel.Open(address, new() { CertificateChainPolicy = authority?.NewPolicy() }, useProxy);
        _calls = _channel.CallsWith(token);
    }

    /// <summary>All six services, for one process.</summary>
    public static ServiceModule[] AllModules =>
        [
            Orchestrator.OrchestratorModule.Module,
            Frequency.Service.FrequencyEndpoint.Module,
            Experience.Service.ExperienceEndpoint.Module,
            Reinsurance.Service.ReinsuranceEndpoint.Module,
            Tariff.Service.TariffEndpoint.Module,
            BonusMalus.Service.BonusMalusEndpoint.Module,
        ];

    public bool IsRemote => _embedded is null;

    public BookService.BookServiceClient Books => new(_calls);

    public PublishingService.PublishingServiceClient Publishing => new(_calls);

    public PortfolioService.PortfolioServiceClient Portfolios => new(_calls);

    public StudyService.StudyServiceClient Studies => new(_calls);

    public TariffService.TariffServiceClient Tariffs => new(_calls);

    public static Option<string> ServerOption(string description) =>
        new("--server") { HelpName = "URL", Description = $"{description} A token is read from {Setting.Token}." };

    /// <returns>Null if no server is named.</returns>
    public static async Task<Connection?> OpenIfNamedAsync(string? server, Settings settings) =>
        server is null ? null : await OpenAsync(server, settings);

    /// <param name="server">Null to start an embedded system.</param>
    public static async Task<Connection> OpenAsync(string? server, Settings settings)
    {
        if (server is not null)
        {
            var address = ReplicaAddress.Parse(server)
                ?? throw new InputException("--server", $"must be a URL such as {ReplicaAddress.Forms}");
            var authority = PrivateAuthority.Read(settings, Setting.CaCertificate);
            return new Connection(address, settings[Setting.Token], authority);
        }

        // Other users of the machine can reach loopback, so even this short-lived server asks for a key.
        string key = RandomNumberGenerator.GetHexString(32);
        var folder = Directory.CreateTempSubdirectory("ratewright-");
        try
        {
            var app = await ServiceHost.StartAsync(
                AllModules,
                settings.With(
                    (Setting.Host, ""),
                    (Setting.GrpcPort, "0"),
                    (Setting.MaxBacklog, ""),
                    (Setting.StudyKeys, key),
                    (Setting.QuoteKeys, key),
                    (Setting.PublishKeys, ""),
                    (Setting.ReadKeys, ""),
                    (Setting.JwtIssuer, ""),
                    (Setting.JwtAudience, ""),
                    (Setting.TlsCertificate, ""),
                    (Setting.TlsKey, "")
                ),
                new EmbeddedFolder(folder.FullName, Scratch: true)
            );
            return new Connection(new Uri(app.Urls.First()), key, null) { _embedded = app, _folder = folder };
        }
        catch
        {
            folder.Delete(recursive: true);
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        _channel.Dispose();
        if (_embedded is null)
            return;
        await _embedded.StopAsync();
        await _embedded.DisposeAsync();
        _folder?.Delete(recursive: true);
    }
}
