using Grpc.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// The whole system for one command. It listens on no port, and keeps its stores in a temporary folder.
/// </summary>
/// <remarks>Starting a web server and a client of it would take longer than a small study does.</remarks>
public sealed class CommandHost : IAsyncDisposable
{
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(5);

    private readonly IHost _host;
    private readonly DirectoryInfo _folder;

    private CommandHost(IHost host, DirectoryInfo folder)
    {
        _host = host;
        _folder = folder;
    }

    /// <summary>Takes gRPC clients' calls straight to the modules' methods.</summary>
    public CallInvoker Calls => new DirectCalls(_host.Services.GetRequiredService<Operations>());

    /// <exception cref="SettingException">A setting is wrong.</exception>
    public static async Task<CommandHost> StartAsync(IReadOnlyList<ServiceModule> modules, Settings settings)
    {
        var folder = Directory.CreateTempSubdirectory("ratewright-");
        IHost? host = null;
        try
        {
            // The command's one study is never turned away for a backlog.
            var own = settings.With((Setting.MaxBacklog, ""));
            host = await BuildAsync(modules, own, new EmbeddedFolder(folder.FullName, Scratch: true));
            await ServiceSetup.PrepareAsync(modules, host.Services);
            await host.StartAsync();
            return new CommandHost(host, folder);
        }
        catch
        {
            host?.Dispose();
            folder.Delete(recursive: true);
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _host.StopAsync(TimeToStop);
        _host.Dispose();
        _folder.Delete(recursive: true);
    }

    private static async Task<IHost> BuildAsync(
        IReadOnlyList<ServiceModule> modules,
        Settings settings,
        EmbeddedFolder folder
    )
    {
        var options = new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory };
        var builder = Host.CreateEmptyApplicationBuilder(options);
        var services = builder.Services;

        // The command owns the terminal, so nothing is logged there.
        Telemetry.Configure(builder, settings, "embedded");
        services.AddSingleton(folder).AddSingleton<AuditLog>().AddSingleton<IHostLifetime, CommandLifetime>();
        ServiceSetup.AddModules(services, modules, settings);
        await ServiceSetup.AddBlobsAsync(services, settings, folder);
        ServiceSetup.AddSteps(services);
        DirectBus.Register(services, ComputePool.ThreadsOf(settings));
        return builder.Build();
    }

    /// <summary>Leaves Ctrl+C to the command.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
