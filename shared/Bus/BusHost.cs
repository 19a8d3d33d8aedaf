using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;

namespace Ratewright.ServiceDefaults;

/// <summary>Holds the process's MassTransit bus, and can put a new one in its place.</summary>
/// <remarks>
/// A bus that was stopped while it had no broker never consumes again, so each has a container of its own.
/// </remarks>
/// <param name="build">Makes a container with a bus that has not started.</param>
internal sealed class BusHost(Func<ServiceProvider> build) : IHostedService, IHealthCheck, IAsyncDisposable
{
    private volatile ServiceProvider _current = build();

    public IBusControl Bus => _current.GetRequiredService<IBusControl>();

    public bool IsConsuming => Bus.CheckHealth().Status == BusHealthStatus.Healthy;

    public Task StartAsync(CancellationToken cancellationToken) => Lifetime(_current).StartAsync(cancellationToken);

    public Task StopAsync(CancellationToken cancellationToken) => Lifetime(_current).StopAsync(cancellationToken);

    /// <summary>Steps that are still running finish on the old bus, and report over the new one.</summary>
    public async Task ReplaceAsync(CancellationToken cancellation)
    {
        var old = _current;
        _current = build();
        await Task.WhenAll(StartAsync(cancellation), RetireAsync(old));
    }

    // An outage of the broker must restart nothing and stop no quote, so it never makes a process unhealthy.
    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) =>
        Task.FromResult(
            IsConsuming ? HealthCheckResult.Healthy() : HealthCheckResult.Degraded("a queue has no consumer here")
        );

    public ValueTask DisposeAsync() => _current.DisposeAsync();

    private static MassTransitHostedService Lifetime(ServiceProvider container) =>
        container.GetServices<IHostedService>().OfType<MassTransitHostedService>().Single();

    private static async Task RetireAsync(ServiceProvider container)
    {
        await using (container)
            await Lifetime(container).StopAsync(CancellationToken.None);
    }
}
