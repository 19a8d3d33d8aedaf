using MathNet.Numerics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>What the modules need to work, whether a server hosts them or a single command.</summary>
internal static class ServiceSetup
{
    public static void AddModules(IServiceCollection services, IReadOnlyList<ServiceModule> modules, Settings settings)
    {
        Contracts.ContractFiles.Load();

        // The compute pool owns the threads, so Math.NET must not start its own.
        Control.UseSingleThread();
        services.Configure<HostOptions>(host => host.ServicesStopConcurrently = true);
        services.AddSingleton(settings).AddSingleton(settings.Limits).AddSingleton(TimeProvider.System);
        services.AddSingleton<ComputePool>().AddSingleton(provider => new Operations(modules, provider));
        foreach (var module in modules)
        {
            module.Register?.Invoke(services);
            foreach (var (type, _) in module.Endpoints)
                services.AddSingleton(type);
        }
    }

    /// <param name="folder">Null for the store that the settings name.</param>
    public static async Task AddBlobsAsync(IServiceCollection services, Settings settings, EmbeddedFolder? folder) =>
        services.AddSingleton(await Blobs.PrepareAsync(settings, folder)).AddSingleton<PortfolioStore>();

    public static void AddSteps(IServiceCollection services) =>
        services.AddSingleton<StepCall>().AddSingleton<IStepHandler, StepRunner>();

    /// <summary>Runs what the modules must do before their first call.</summary>
    public static Task PrepareAsync(IReadOnlyList<ServiceModule> modules, IServiceProvider services) =>
        Task.WhenAll(modules.Select(module => module.Prepare?.Invoke(services) ?? Task.CompletedTask));
}
