namespace Ratewright.Tariff.Service;

/// <summary>
/// Keeps a replica's memory in step with the blob store, in the background, so that no quote waits on the store.
/// </summary>
/// <remarks>A round takes as long as a slow store needs. The store itself gives up a call that is silent.</remarks>
internal sealed class StoreFollower(CatalogueMirror catalogue, TariffStore store, ILogger<StoreFollower> logger)
    : BackgroundService
{
    private static readonly TimeSpan CataloguePeriod = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DeletionPeriod = TimeSpan.FromSeconds(15);

    /// <summary>
    /// How long start-up waits for the first catalogue. After that the replica listens, and is not ready.
    /// </summary>
    private static readonly TimeSpan FirstReadWait = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Reads the catalogue before the replica listens. A failure is left to the rounds, which log it.
    /// </summary>
    public static async Task PrepareAsync(IServiceProvider services)
    {
        var firstRead = services.GetRequiredService<CatalogueMirror>().RefreshAsync(CancellationToken.None);
        await firstRead.WaitAsync(FirstReadWait).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // Its metrics exist from now on, whether or not anything probes the replica.
        _ = services.GetRequiredService<CatalogueWatch>();
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.WhenAll(
            RepeatAsync("published names", catalogue.RefreshAsync, CataloguePeriod, stoppingToken),
            RepeatAsync("deleted tariffs", store.ForgetDeletedAsync, DeletionPeriod, stoppingToken)
        );

    private async Task RepeatAsync(
        string subject,
        Func<CancellationToken, Task> round,
        TimeSpan period,
        CancellationToken stopping
    )
    {
        bool isFailing = false;
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                await round(stopping);
                if (isFailing)
                    logger.LogInformation("The blob store can be read again for {Subject}", subject);
                isFailing = false;
            }
            catch (Exception failure)
            {
                if (!isFailing && !stopping.IsCancellationRequested)
                    logger.LogWarning(
                        "The blob store cannot be read for {Subject}, so quotes go on from memory: {Reason}",
                        subject,
                        failure.Message
                    );
                isFailing = true;
            }

            await Task.Delay(period, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
