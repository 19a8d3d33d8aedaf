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
    /// <summary>MassTransit gets this many checks, with the broker up, to reconnect by itself.</summary>
    private const int ChecksBeforeReplacing = 3;

    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private int _failedChecks;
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

            _failedChecks = 0;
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
            _failedChecks++;
            if (_failedChecks < ChecksBeforeReplacing || bus.IsConsuming || !IsServing)
                return;
            logger.LogWarning("The broker is reachable again, but the consumers have not reconnected; restarting them");
            _failedChecks = 0;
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
