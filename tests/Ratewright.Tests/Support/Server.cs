using Microsoft.AspNetCore.Builder;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>The embedded system in this process, on free loopback ports.</summary>
public sealed class Server : IAsyncDisposable
{
    private readonly Scratch _folder = new();
    private WebApplication _app = null!;

    public static ServiceModule[] Modules =>
        [
            Orchestrator.OrchestratorModule.Module,
            Frequency.Service.FrequencyEndpoint.Module,
            Experience.Service.ExperienceEndpoint.Module,
            Reinsurance.Service.ReinsuranceEndpoint.Module,
            Tariff.Service.TariffEndpoint.Module,
            BonusMalus.Service.BonusMalusEndpoint.Module,
            WebConsole.ConsoleModule.Module,
        ];

    public string Grpc => _app.Urls.First();

    public string Http => _app.Urls.Last();

    public Clients Clients => field ??= new Clients(Grpc);

    public string[] Blobs => Directory.GetFiles(_folder["blobs"], "*", SearchOption.AllDirectories);

    /// <param name="settings">As NAME=value.</param>
    public static async Task<Server> Start(params string[] settings)
    {
        var server = new Server();
        server._app = await ServiceHost.StartAsync(
            Modules,
            new Settings(
                settings
                    .Prepend($"{Setting.GrpcPort}=0")
                    .Select(entry => entry.Split('=', 2))
                    .Select(pair => KeyValuePair.Create(pair[0], pair[1]))
            ),
            new EmbeddedFolder(server._folder.Folder, Scratch: false)
        );
        return server;
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
        _folder.Dispose();
    }
}
