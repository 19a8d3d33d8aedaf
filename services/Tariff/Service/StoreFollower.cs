namespace Ratewright.Tariff.Service;

/// <summary>
/// Keeps a replica's memory in step with the blob store, in the background, so that no quote waits on the store.
/// </summary>
internal sealed class StoreFollower(TariffDirectory directory, TariffStore store, ILogger<StoreFollower> logger)
    : BackgroundService
{
    private static readonly TimeSpan CataloguePeriod = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DeletionPeriod = TimeSpan.FromSeconds(15);

    /// <summary>A round that a silent store holds up is given up after this, and begun again.</summary>
    private static readonly TimeSpan CatalogueLimit = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan DeletionLimit = TimeSpan.FromSeconds(40);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            RepeatAsync("published names", directory.RefreshAsync, CataloguePeriod, CatalogueLimit, stoppingToken),
            RepeatAsync("deleted tariffs", store.ForgetDeletedAsync, DeletionPeriod, DeletionLimit, stoppingToken)
        );

    private async Task RepeatAsync(
        string subject,
        Func<CancellationToken, Task> round,
        TimeSpan period,
        TimeSpan limit,
        CancellationToken stopping
    )
    {
        bool isFailing = false;
        while (!stopping.IsCancellationRequested)
        {
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(stopping);
            patience.CancelAfter(limit);
            try
            {
                await round(patience.Token);
                if (isFailing)
                    logger.LogInformation("The blob store tells of {Subject} again", subject);
                isFailing = false;
            }
            catch (Exception failure)
            {
                if (!isFailing && !stopping.IsCancellationRequested)
                    logger.LogWarning(
                        "The blob store does not tell of {Subject}, so quotes go on from memory: {Reason}",
                        subject,
                        failure.Message
                    );
                isFailing = true;
            }

            await Task.Delay(period, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
