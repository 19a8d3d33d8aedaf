using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Ratewright.ServiceDefaults;

/// <summary>Replaces the bus when the broker accepts this process, and yet its consumers have not come back.</summary>
/// <remarks>
/// MassTransit reconnects after most faults. After some, such as a refused login, it gives up for good.
/// </remarks>
internal sealed class BusWatch(BusHost bus, Broker broker, IHostApplicationLifetime lifetime, ILogger<BusWatch> logger)
    : BackgroundService
{
    /// <summary>
    /// Looks at which the broker is up and the bus is not. MassTransit has until then to reconnect itself.
    /// </summary>
    private const int LooksBeforeReplacing = 3;

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private int _missedChances;
    private string? _lastReason;

    private bool IsServing =>
        lifetime.ApplicationStarted.IsCancellationRequested && !lifetime.ApplicationStopping.IsCancellationRequested;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Period);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            if (IsServing && !bus.IsConsuming)
            {
                await MendAsync(stoppingToken);
                continue;
            }

            _missedChances = 0;
            _lastReason = null;
        }
    }

    private static async Task InTimeAsync(Func<CancellationToken, Task> work, CancellationToken stopping)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        limit.CancelAfter(Broker.TimeLimit);
        await work(limit.Token).WaitAsync(2 * Broker.TimeLimit, stopping);
    }

    private async Task MendAsync(CancellationToken stopping)
    {
        try
        {
            await InTimeAsync(broker.DeclareAsync, stopping);
            if (++_missedChances < LooksBeforeReplacing || bus.IsConsuming || !IsServing)
                return;
            logger.LogWarning("The broker is back and the consumers are not, so the bus starts again");
            _missedChances = 0;
            await InTimeAsync(bus.ReplaceAsync, stopping);
        }
        catch (Exception failure) when (!stopping.IsCancellationRequested)
        {
            string reason = failure.GetBaseException().Message;
            if (reason != _lastReason)
                logger.LogWarning("The broker cannot be used: {Reason}", reason);
            _lastReason = reason;
        }
    }
}
