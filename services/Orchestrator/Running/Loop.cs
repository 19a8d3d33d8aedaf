namespace Ratewright.Orchestrator;

/// <summary>Work that is repeated for as long as the process runs, whatever fails in one round.</summary>
internal abstract class Loop(IHostApplicationLifetime lifetime, ILogger logger) : BackgroundService
{
    protected static TimeSpan Period { get; } = TimeSpan.FromSeconds(1);

    protected abstract Task RoundAsync(CancellationToken cancellation);

    protected sealed override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The bus must have its queues before anything is sent.
        await Task.Delay(Timeout.Infinite, lifetime.ApplicationStarted)
            .WaitAsync(stoppingToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                await RoundAsync(stoppingToken);
            }
            catch (Exception failure)
            {
                if (!stoppingToken.IsCancellationRequested)
                    logger.LogWarning(
                        "A round failed, and will be tried again: {Reason}",
                        failure.GetBaseException().Message
                    );
                await Task.Delay(Period, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }
}
