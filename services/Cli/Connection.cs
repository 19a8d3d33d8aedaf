using System.CommandLine;
using Grpc.Core;
using Grpc.Net.Client;
using Ratewright.Contracts;
using Ratewright.Orchestrator;
using Ratewright.Portfolios.V1;
using Ratewright.Publishing.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary>Clients of a server or, without one, of an embedded system that lasts as long as the command.</summary>
internal sealed class Connection : IAsyncDisposable
{
    private readonly CallInvoker _calls;

    // One of the two is null.
    private readonly GrpcChannel? _channel;
    private readonly CommandHost? _embedded;

    private Connection(Uri address, string? token, PrivateAuthority? authority)
    {
        bool useProxy = address.Scheme != "dns" && !address.IsLoopback;
        _channel = ServerChannel.Open(address, new() { CertificateChainPolicy = authority?.NewPolicy() }, useProxy);
        _calls = _channel.CallsWith(token);
    }

    private Connection(CommandHost embedded)
    {
        _embedded = embedded;
        _calls = embedded.Calls;
    }

    /// <summary>The five services that do the mathematics.</summary>
    public static ServiceModule[] Engines =>
        [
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
        if (server is null)
            return new Connection(await CommandHost.StartAsync([OrchestratorModule.ForStudies, .. Engines], settings));

        var address = ReplicaAddress.Parse(server)
            ?? throw new InputException("--server", $"must be a URL such as {ReplicaAddress.Forms}");
        var authority = PrivateAuthority.Read(settings, Setting.CaCertificate);
        return new Connection(address, settings[Setting.Token], authority);
    }

    public ValueTask DisposeAsync()
    {
        _channel?.Dispose();
        return _embedded?.DisposeAsync() ?? ValueTask.CompletedTask;
    }
}
