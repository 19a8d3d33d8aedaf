using Ratewright.Portfolios;

namespace Ratewright.Orchestrator;

/// <summary>Frees the portfolios and tariffs that nothing uses. Blobs go inside the transaction, so a failure leaves the row to try again.</summary>
internal sealed class Collector(Database database, IBlobStore blobs)
{
    private static readonly TimeSpan AbandonedAfter = TimeSpan.FromDays(1);

    /// <returns>False if there is no such study.</returns>
    public Task<bool> DeleteStudyAsync(string id, CancellationToken cancellation) =>
        database.RunAsync(
            async session =>
            {
                if (
                    await session.FirstAsync<StudyRow>(
                        $"DELETE FROM studies WHERE id = @id RETURNING {StudyRow.Columns}",
                        new { id }
                    )
                    is not { } study
                )
                    return false;
                await blobs.DeleteFolderAsync(BlobKeys.OutcomeFolder(id), cancellation);
                if (study.TariffId is not null)
                    await FreeTariffAsync(session, study.TariffId, cancellation);
                if (study.PortfolioId is not null)
                    await FreePortfolioAsync(session, study.PortfolioId, onlyTemporary: true, cancellation);
                return true;
            },
            cancellation
        );

    /// <returns>Null if there is no such portfolio; false if a study uses it.</returns>
    public Task<bool?> DeletePortfolioAsync(string id, CancellationToken cancellation) =>
        database.RunAsync(session => FreePortfolioAsync(session, id, onlyTemporary: false, cancellation), cancellation);

    /// <summary>Notes that a study made a tariff, or frees the tariff if the study was deleted meanwhile.</summary>
    public Task AdoptTariffAsync(string studyId, string tariffId, CancellationToken cancellation) =>
        database.RunAsync(
            async session =>
                await session.ExecuteAsync(
                    "UPDATE studies SET tariff_id = @tariffId WHERE id = @studyId",
                    new { tariffId, studyId }
                ) > 0
                || await FreeTariffAsync(session, tariffId, cancellation),
            cancellation
        );

    /// <summary>Frees temporary portfolios that no study came for.</summary>
    public Task FreeAbandonedAsync(CancellationToken cancellation) =>
        database.RunAsync(
            async session =>
                await session.FirstAsync<string>(
                    "SELECT id FROM portfolios WHERE is_temporary = 1 AND uploaded_at < @cut AND NOT EXISTS (SELECT 1 FROM studies WHERE portfolio_id = portfolios.id) LIMIT 1",
                    new { cut = Database.Now - (long)AbandonedAfter.TotalMilliseconds }
                )
                    is { } id
                    ? await FreePortfolioAsync(session, id, onlyTemporary: true, cancellation)
                    : null,
            cancellation
        );

    private async Task<bool?> FreePortfolioAsync(
        Session session,
        string id,
        bool onlyTemporary,
        CancellationToken cancellation
    )
    {
        // The update waits for any study that is being accepted on it.
        if (
            await session.FirstAsync<long?>(
                "UPDATE portfolios SET id = id WHERE id = @id RETURNING is_temporary",
                new { id }
            )
            is not { } temporary
        )
            return null;
        if (
            (onlyTemporary && temporary == 0)
            || await session.FirstAsync<long>("SELECT COUNT(*) FROM studies WHERE portfolio_id = @id", new { id }) > 0
        )
            return false;
        await session.ExecuteAsync("DELETE FROM portfolios WHERE id = @id", new { id });
        await blobs.DeleteFolderAsync(BlobKeys.PortfolioFolder(id), cancellation);
        return true;
    }

    private async Task<bool> FreeTariffAsync(Session session, string id, CancellationToken cancellation)
    {
        if (
            await session.FirstAsync<long>("SELECT COUNT(*) FROM studies WHERE tariff_id = @id", new { id }) > 0
            || await blobs.ExistsAsync(BlobKeys.TariffKeeper(id), cancellation)
        )
            return false;
        await blobs.DeleteFolderAsync(BlobKeys.TariffFolder(id), cancellation);
        return true;
    }
}
