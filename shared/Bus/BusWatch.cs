using MassTransit;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Ratewright.ServiceDefaults;

/// <summary>Starts the bus again when the broker accepts this process, and yet its consumers have not come back.</summary>
/// <remarks>MassTransit reconnects after most faults. After some, such as a refused login, it gives up for good.</remarks>
internal sealed class BusWatch(
    IBusControl bus,
    Broker broker,
    IHostApplicationLifetime lifetime,
    ILogger<BusWatch> logger
) : BackgroundService
{
    /// <summary>Looks at which the broker is up and the bus is not, before a restart. MassTransit has until then to do it itself.</summary>
    private const int LooksBeforeRestart = 3;

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(3);

    private int _missedChances;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            bool isServing =
                lifetime.ApplicationStarted.IsCancellationRequested
                && !lifetime.ApplicationStopping.IsCancellationRequested;
            if (isServing && bus.CheckHealth().Status != BusHealthStatus.Healthy)
                await MendAsync(stoppingToken);
            else
                _missedChances = 0;
        }
    }

    private async Task MendAsync(CancellationToken stopping)
    {
        try
        {
            await InTimeAsync(broker.DeclareAsync, stopping);
            if (++_missedChances < LooksBeforeRestart)
                return;
            logger.LogWarning("The broker is back and the consumers are not, so the bus starts again");
            _missedChances = 0;
            await InTimeAsync(bus.StopAsync, stopping);
            await InTimeAsync(bus.StartAsync, stopping);
        }
        catch (Exception failure) when (!stopping.IsCancellationRequested)
        {
            logger.LogWarning("The broker cannot be used: {Reason}", failure.GetBaseException().Message);
        }
    }

    private static async Task InTimeAsync(Func<CancellationToken, Task> work, CancellationToken stopping)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        limit.CancelAfter(Broker.TimeLimit);
        await work(limit.Token).WaitAsync(2 * Broker.TimeLimit, stopping);
    }
}
