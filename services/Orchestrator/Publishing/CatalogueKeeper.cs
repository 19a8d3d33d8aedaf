using Ratewright.Portfolios;

namespace Ratewright.Orchestrator;

/// <summary>
/// Writes the catalogue again when it is missing, damaged or behind the database, as after a crash in between.
/// </summary>
internal sealed class CatalogueKeeper(
    Register register,
    CatalogueBlob catalogue,
    IHostApplicationLifetime lifetime,
    ILogger<CatalogueKeeper> logger
) : Loop(lifetime, logger)
{
    private const long Damaged = -1;

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    private long _reportedAhead;

    protected override async Task RoundAsync(CancellationToken cancellation)
    {
        await Task.Delay(Pause, cancellation);

        // The catalogue is read first, so that a publication in between cannot make it look ahead.
        long served = await ServedRevisionAsync(cancellation);
        long recorded = await register.RevisionAsync(cancellation);
        if (served < recorded)
            await register.WriteCatalogueAsync(cancellation);
        else if (served > recorded && served != _reportedAhead)
        {
            // Restoring an old database must not change prices by itself.
            _reportedAhead = served;
            logger.LogError(
                "The replicas serve {Served} changes to published tariffs, and the database records only {Recorded}. "
                    + "Restore a newer database: the next publication drops the changes that this one lacks",
                served,
                recorded
            );
        }
    }

    private async Task<long> ServedRevisionAsync(CancellationToken cancellation)
    {
        try
        {
            return (await catalogue.ReadAsync(cancellation))?.Revision ?? 0;
        }
        catch (DamagedBlobException damage)
        {
            logger.LogWarning("{Damage}", damage.Message);
            return Damaged;
        }
    }
}
