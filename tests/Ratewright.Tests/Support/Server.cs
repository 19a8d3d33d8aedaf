using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Ratewright.Contracts;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>The embedded system in this process, on free loopback ports.</summary>
public sealed class Server : IAsyncDisposable
{
    private readonly Scratch _folder = new();
    private readonly LogRecorder _log = new();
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

    public string Folder { get; private set; } = "";

    public string[] Blobs => Directory.GetFiles(Path.Combine(Folder, "blobs"), "*", SearchOption.AllDirectories);

    public IServiceProvider Services => _app.Services;

    /// <summary>The lines logged so far, each after its category.</summary>
    public string Log => _log.Text;

    /// <param name="settings">As NAME=value.</param>
    public static Task<Server> Start(params string[] settings) => Start(settings, folder: null);

    /// <param name="folder">A data folder that outlives the server. Default: a scratch one.</param>
    /// <param name="replace">Registers services in place of the server's own, such as a clock.</param>
    public static async Task<Server> Start(
        string[] settings,
        string? folder = null,
        Action<IServiceCollection>? replace = null
    )
    {
        var server = new Server();
        server.Folder = folder ?? server._folder.Folder;
        var additions = new ServiceModule("test")
        {
            Register = services =>
            {
                services.AddSingleton<ILoggerProvider>(server._log);
                replace?.Invoke(services);
            },
        };
        server._app = await ServiceHost.StartAsync(
            [.. Modules, additions],
            SettingsOf([$"{Setting.GrpcPort}=0", .. settings]),
            new EmbeddedFolder(server.Folder, Scratch: false)
        );
        return server;
    }

    /// <param name="settings">As NAME=value.</param>
    public static Settings SettingsOf(params string[] settings) =>
        new(settings.Select(entry => entry.Split('=', 2)).Select(pair => KeyValuePair.Create(pair[0], pair[1])));

    /// <summary>A caller who shows this key or token.</summary>
    public Clients ClientsWith(string token) =>
        new(new RatewrightOptions(new Uri(Grpc)) { Token = _ => Task.FromResult(token) });

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
        _folder.Dispose();
    }
}
