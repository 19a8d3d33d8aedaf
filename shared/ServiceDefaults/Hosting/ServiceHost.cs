using Grpc.AspNetCore.Server;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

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
        var form = FormOf(modules, settings, embedded);
        var broker = form == HostForm.Replica ? BrokerSettings.Read(settings) : null;
        var app = await BuildAsync(modules, settings, form, embedded, broker);
        try
        {
            await Task.WhenAll([
                broker is null ? Task.CompletedTask : BrokerSettings.ReachAsync(broker, settings),
                ServiceSetup.PrepareAsync(modules, app.Services),
            ]);
            Map(app, modules);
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
            return HostForm.Embedded;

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
        var drain = settings.Seconds(Setting.DrainSeconds, 25);
        listener.Configure(builder.WebHost);
        string serviceName = embedded is null ? modules[0].Name : "embedded";
        Telemetry.Configure(builder, settings, serviceName);
        Telemetry.LogToStandardError(builder);
        services.Configure<HostOptions>(host => host.ShutdownTimeout = drain + TimeSpan.FromSeconds(5));
        if (embedded is not null)
            services.AddSingleton(embedded);

        new AccessControl(settings, listener).Register(services);
        AddCalls(services, settings.Limits);
        if (form != HostForm.PagesOnly)
            await AddBlobsAsync(services, settings, form, embedded);
        ServiceSetup.AddModules(services, modules, settings);
        if (form is HostForm.Embedded or HostForm.Replica)
            AddBus(services, modules, ComputePool.ThreadsOf(settings), drain, broker);
        Health.Register(services.AddGrpcReflection());
        return builder.Build();
    }

    private static void AddCalls(IServiceCollection services, Limits limits)
    {
        services.AddSingleton<CallGuard>().AddRoutingCore();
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
        await ServiceSetup.AddBlobsAsync(services, settings, folder);
        services
            .AddSingleton<BlobStoreWatch>()
            .AddHostedService(provider => provider.GetRequiredService<BlobStoreWatch>());
        services.AddHealthChecks().AddCheck<BlobStoreWatch>("blobs");
    }

    private static void AddBus(
        IServiceCollection services,
        IReadOnlyList<ServiceModule> modules,
        int slots,
        TimeSpan drain,
        Broker? broker
    )
    {
        ServiceSetup.AddSteps(services);
        string[] queues = [.. modules.Where(module => module.Endpoints.Count > 0).Select(module => module.Name)];
        new BusSetup(queues, slots, drain).Register(services, broker);
    }

    private static void Map(WebApplication app, IReadOnlyList<ServiceModule> modules)
    {
        var access = app.Services.GetRequiredService<AccessControl>();
        access.Use(app);
        foreach (var (type, map) in modules.SelectMany(module => module.Endpoints))
            map(app).Add(endpoint => Guard(endpoint, type, app.Services));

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
}
