using MathNet.Numerics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ratewright.Contracts;
using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>The embedded system's folder, which holds its database and its blobs.</summary>
/// <param name="Scratch">It lasts for one command, so nothing waits for the disk and only gRPC is served.</param>
public sealed record EmbeddedFolder(string Path, bool Scratch)
{
    /// <summary>Where <c>ratewright serve</c> keeps its data by default.</summary>
    public static string DefaultPath =>
        System.IO.Path.Combine(
            Environment.GetFolderPath(
                Environment.SpecialFolder.LocalApplicationData,
                Environment.SpecialFolderOption.DoNotVerify
            ),
            "ratewright"
        );
}

/// <summary>Builds and runs the server that every process is.</summary>
public static class ServiceHost
{
    /// <summary>A service's whole program. With <c>--health</c>, it probes the running one instead, for images that have no shell.</summary>
    /// <returns>0 after a clean stop; 2 for a wrong setting.</returns>
    public static Task<int> RunAsync(ServiceModule module, string[] args) =>
        GuardAsync(async settings =>
        {
            if (args is ["--health"])
                return await Health.ProbeAsync(settings);
            if (args.Length > 0)
                throw new SettingException(
                    $"'{args[0]}'",
                    "is no argument of this service, which is configured by RATEWRIGHT_* environment variables"
                );
            await using var app = await StartAsync([module], settings, null);
            await app.WaitForShutdownAsync();
            return 0;
        });

    /// <summary>Runs a program on the environment's settings, and turns a wrong one into a message and exit code 2.</summary>
    public static async Task<int> GuardAsync(Func<Settings, Task<int>> program)
    {
        try
        {
            return await program(Settings.FromEnvironment());
        }
        catch (SettingException error)
        {
            await Console.Error.WriteLineAsync($"error: {error.Message}");
            return 2;
        }
    }

    /// <param name="embedded">Given, the bus is in memory and the stores are in this folder.</param>
    /// <exception cref="SettingException">A setting is missing or wrong, or names something that cannot be reached.</exception>
    public static async Task<WebApplication> StartAsync(
        IReadOnlyList<ServiceModule> modules,
        Settings settings,
        EmbeddedFolder? embedded
    )
    {
        // The compute pool owns the threads, so Math.NET must not start its own.
        Control.UseSingleThread();
        bool scratch = embedded is { Scratch: true };
        var listener = new Listener(settings, grpcOnly: scratch);
        var access = new AccessControl(settings, listener.IsLoopback);

        // A service started bare on loopback answers calls alone. Once anything points at a cluster, everything must.
        bool bare =
            embedded is null
            && listener.IsLoopback
            && !modules.Any(module => module.Orchestrates)
            && ((string[])[Setting.BrokerUrl, Setting.BlobFolder, Setting.S3Endpoint, Setting.S3Bucket]).All(name =>
                settings[name] is null
            );
        var broker = embedded is not null || bare ? null : new Broker(settings);
        var blobs = await Blobs.OpenAsync(
            settings,
            bare ? new EmbeddedFolder(EmbeddedFolder.DefaultPath, false) : embedded
        );

        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        var services = builder.Services;
        var drain = scratch ? TimeSpan.FromSeconds(1) : settings.Seconds(Setting.DrainSeconds, 25);
        builder.Configuration.AddInMemoryCollection(settings.Telemetry);
        listener.Configure(builder.WebHost);
        Telemetry.Configure(builder, settings, embedded is null ? modules[0].Name : "embedded", quiet: scratch);
        services.Configure<HostOptions>(host =>
            (host.ShutdownTimeout, host.ServicesStopConcurrently) = (drain + TimeSpan.FromSeconds(5), true)
        );
        services
            .AddSingleton(settings)
            .AddSingleton(settings.Limits)
            .AddSingleton(blobs)
            .AddSingleton<PortfolioStore>();
        services
            .AddSingleton<ComputePool>()
            .AddSingleton<CallGuard>()
            .AddSingleton(provider => new Operations(modules, provider))
            .AddRoutingCore();
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = RatewrightClients.MaxMessageBytes;
            grpc.Interceptors.Add<CallGuard>();
        });
        if (embedded is not null)
            services.AddSingleton(embedded);
        foreach (var module in modules)
        {
            module.Register?.Invoke(services);
            foreach (var (type, _) in module.Endpoints)
                services.AddSingleton(type);
        }

        if (!bare)
            MassTransitBus.Register(services, modules, broker, ComputePool.ThreadsOf(settings), drain);
        if (scratch)
            services.AddSingleton<IHostLifetime, CallerLifetime>();
        else
            Health.Register(services.AddGrpcReflection());

        var app = builder.Build();
        try
        {
            await Task.WhenAll([
                broker?.DeclareAsync() ?? Task.CompletedTask,
                .. modules.Select(module => module.Prepare?.Invoke(app.Services) ?? Task.CompletedTask),
            ]);
            Map(app, modules, access, scratch);
            await Listener.StartAsync(app);
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }

        if (embedded is null)
            app.Logger.LogInformation(
                "Serving gRPC on {Grpc}, and JSON and health on {Http}{Bus}",
                app.Urls.First(),
                app.Urls.Last(),
                bare ? $"; without {Setting.BrokerUrl} it takes no steps" : ""
            );
        return app;
    }

    private static void Map(
        WebApplication app,
        IReadOnlyList<ServiceModule> modules,
        AccessControl access,
        bool grpcOnly
    )
    {
        app.Use(access.CheckAsync);
        foreach (var (_, map) in modules.SelectMany(module => module.Endpoints))
            map(app);
        if (grpcOnly)
            return;
        app.MapGrpcReflectionService();
        Health.Map(app);
        JsonDoor.Map(app);
    }

    /// <summary>Leaves Ctrl+C to the command that owns the host.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
