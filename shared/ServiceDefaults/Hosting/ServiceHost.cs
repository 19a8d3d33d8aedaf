using Grpc.AspNetCore.Server;
using MathNet.Numerics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>Builds and runs the server that every process is.</summary>
public static class ServiceHost
{
    /// <summary>
    /// A service's whole program. With <c>--health</c>, it probes the running one instead, for images that have no
    /// shell.
    /// </summary>
    /// <returns>0 after a clean stop; 2 for a wrong setting.</returns>
    public static Task<int> RunAsync(ServiceModule module, string[] args) =>
        GuardAsync(async settings =>
        {
            if (args is ["--health"])
                return await Health.ProbeAsync(settings);
            if (args.Length > 0)
                throw new SettingException(
                    $"'{args[0]}'",
                    "is not an argument of this service, which is configured by RATEWRIGHT_* environment variables"
                );
            await using var app = await StartAsync([module], settings, null);
            await app.WaitForShutdownAsync();
            return 0;
        });

    /// <summary>
    /// Runs a program on the environment's settings, and turns a wrong one into a message and exit code 2.
    /// </summary>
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
    /// <exception cref="SettingException">
    /// A setting is missing or wrong, or names something that cannot be reached.
    /// </exception>
    public static async Task<WebApplication> StartAsync(
        IReadOnlyList<ServiceModule> modules,
        Settings settings,
        EmbeddedFolder? embedded
    )
    {
        // The compute pool owns the threads, so Math.NET must not start its own.
        Control.UseSingleThread();
        var form = FormOf(modules, settings, embedded);
        var broker = form == HostForm.Replica ? BrokerSettings.Read(settings) : null;
        var app = await BuildAsync(modules, settings, form, embedded, broker);
        try
        {
            var preparations = modules.Select(module => module.Prepare?.Invoke(app.Services) ?? Task.CompletedTask);
            await Task.WhenAll([
                broker is null ? Task.CompletedTask : BrokerSettings.ReachAsync(broker, settings),
                .. preparations,
            ]);
            Map(app, modules, form);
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
                form == HostForm.Bare ? $"; without {Setting.BrokerUrl} it takes no steps" : ""
            );
        return app;
    }

    /// <exception cref="SettingException">The server would be open to other machines.</exception>
    private static HostForm FormOf(IReadOnlyList<ServiceModule> modules, Settings settings, EmbeddedFolder? embedded)
    {
        if (modules.All(module => module.Endpoints.Count == 0))
            return HostForm.PagesOnly;
        var listener = new Listener(settings);
        new AccessControl(settings, listener).RequireSafeToServe(settings);
        if (embedded is not null)
            return embedded.Scratch ? HostForm.Scratch : HostForm.Embedded;

        // A process that names a cluster's broker or its store must name both.
        bool namesCluster = settings[Setting.BrokerUrl] is not null || Blobs.AreSet(settings);
        bool standsAlone = listener.IsLoopback && !namesCluster && !modules.Any(module => module.Orchestrates);
        return standsAlone ? HostForm.Bare : HostForm.Replica;
    }

    private static async Task<WebApplication> BuildAsync(
        IReadOnlyList<ServiceModule> modules,
        Settings settings,
        HostForm form,
        EmbeddedFolder? embedded,
        Broker? broker
    )
    {
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        var services = builder.Services;
        var listener = new Listener(settings);
        var drain = form == HostForm.Scratch ? TimeSpan.FromSeconds(1) : settings.Seconds(Setting.DrainSeconds, 25);
        listener.Configure(builder.WebHost, form);
        string serviceName = embedded is null ? modules[0].Name : "embedded";
        Telemetry.Configure(builder, settings, serviceName, form);
        services.Configure<HostOptions>(host =>
        {
            host.ShutdownTimeout = drain + TimeSpan.FromSeconds(5);
            host.ServicesStopConcurrently = true;
        });
        services.AddSingleton(settings).AddSingleton(settings.Limits).AddSingleton(TimeProvider.System);
        if (embedded is not null)
            services.AddSingleton(embedded);

        new AccessControl(settings, listener).Register(services);
        AddCalls(services, modules, settings.Limits);
        if (form != HostForm.PagesOnly)
            await AddBlobsAsync(services, settings, form, embedded);
        AddModules(services, modules);
        if (form is HostForm.Scratch or HostForm.Embedded or HostForm.Replica)
            services.AddSingleton<StepCall>().AddSingleton<IStepHandler, StepRunner>();
        if (form == HostForm.Scratch)
            DirectBus.Register(services, ComputePool.ThreadsOf(settings));
        else if (form is HostForm.Embedded or HostForm.Replica)
            AddBus(services, modules, ComputePool.ThreadsOf(settings), drain, broker);
        if (form == HostForm.Scratch)
            services.AddSingleton<IHostLifetime, CallerLifetime>();
        else
            Health.Register(services.AddGrpcReflection());
        return builder.Build();
    }

    private static void AddCalls(IServiceCollection services, IReadOnlyList<ServiceModule> modules, Limits limits)
    {
        services.AddSingleton<ComputePool>().AddSingleton<CallGuard>().AddRoutingCore();
        services.AddSingleton(provider => new Operations(modules, provider));
        services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = (int)limits.RequestBytes;
            grpc.Interceptors.Add<CallGuard>();
        });
    }

    private static async Task AddBlobsAsync(
        IServiceCollection services,
        Settings settings,
        HostForm form,
        EmbeddedFolder? embedded
    )
    {
        var folder = form == HostForm.Bare ? new EmbeddedFolder(EmbeddedFolder.DefaultPath, Scratch: false) : embedded;
        services.AddSingleton(await Blobs.PrepareAsync(settings, folder)).AddSingleton<PortfolioStore>();
        if (form == HostForm.Scratch)
            return;
        services
            .AddSingleton<BlobStoreWatch>()
            .AddHostedService(provider => provider.GetRequiredService<BlobStoreWatch>());
        services.AddHealthChecks().AddCheck<BlobStoreWatch>("blobs");
    }

    private static void AddModules(IServiceCollection services, IReadOnlyList<ServiceModule> modules)
    {
        foreach (var module in modules)
        {
            module.Register?.Invoke(services);
            foreach (var (type, _) in module.Endpoints)
                services.AddSingleton(type);
        }
    }

    private static void AddBus(
        IServiceCollection services,
        IReadOnlyList<ServiceModule> modules,
        int slots,
        TimeSpan drain,
        Broker? broker
    )
    {
        string[] queues = [.. modules.Where(module => module.Endpoints.Count > 0).Select(module => module.Name)];
        new BusSetup(queues, slots, drain).Register(services, broker);
    }

    private static void Map(WebApplication app, IReadOnlyList<ServiceModule> modules, HostForm form)
    {
        var access = app.Services.GetRequiredService<AccessControl>();
        access.Use(app);
        foreach (var (type, map) in modules.SelectMany(module => module.Endpoints))
            map(app).Add(endpoint => Guard(endpoint, type, app.Services));
        if (form == HostForm.Scratch)
            return;

        app.MapGrpcReflectionService().Add(endpoint => access.Protect(endpoint, [.. Permission.All]));
        Health.Map(app);
        JsonDoor.Map(app);
        foreach (var module in modules)
            module.Pages?.Invoke(app.MapGroup("").AllowAnonymous());
    }

    /// <summary>Gives a gRPC method its policy and the bounds on its messages.</summary>
    private static void Guard(EndpointBuilder endpoint, Type service, IServiceProvider services)
    {
        // gRPC also maps a route for the methods that a service lacks.
        if (endpoint.Metadata.OfType<GrpcMethodMetadata>().FirstOrDefault() is not { } grpc)
            return;
        var method = Operations.ServiceOf(service).FindMethodByName(grpc.Method.Name);
        var size = new RequestSize(method, services.GetRequiredService<Limits>());
        services.GetRequiredService<AccessControl>().Protect(endpoint, Permission.PolicyOf(method));
        endpoint.RequestDelegate = GrpcBodyGuard.Around(
            endpoint.RequestDelegate!,
            size,
            services.GetRequiredService<AuditLog>()
        );
    }

    /// <summary>Leaves Ctrl+C to the command that owns the host.</summary>
    private sealed class CallerLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
