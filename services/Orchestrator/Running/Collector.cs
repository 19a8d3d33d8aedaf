using Google.Protobuf;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

internal enum PortfolioDeletion
{
    Deleted,
    Absent,
    InUse,
}

/// <summary>Deletes studies, and decides which portfolios and tariffs go with them.</summary>
internal sealed class Collector(Database database, Leftovers leftovers, IBlobStore blobs)
{
    /// <summary>How long a temporary upload waits for its study.</summary>
    public static readonly TimeSpan AbandonedAfter = TimeSpan.FromDays(1);

    /// <summary>A temporary portfolio that no recent upload has a claim on.</summary>
    private const string Unclaimed = "is_temporary = 1 AND (awaited_studies = 0 OR uploaded_at < @cut)";

    /// <summary>A portfolio that is no study's own, and holds no study's offers.</summary>
    private const string Unused = """
        NOT EXISTS (SELECT 1 FROM studies WHERE portfolio_id = portfolios.id)
        AND NOT EXISTS (SELECT 1 FROM studies WHERE offers_id = portfolios.id)
        """;

    /// <returns>False if there is no such study.</returns>
    public async Task<bool> DeleteStudyAsync(string id, CancellationToken cancellation)
    {
        var dropped = await database.RunAsync(session => DropStudyAsync(session, id), cancellation);
        await leftovers.FreeAsync(dropped);
        return dropped.Count > 0;
    }

    public Task<PortfolioDeletion> DeletePortfolioAsync(string id, CancellationToken cancellation) =>
        DeletePortfolioAsync(id, condition: "1 = 1", cancellation);

    /// <summary>Notes that a study made a tariff, or frees the tariff if the study was deleted meanwhile.</summary>
    public async Task AdoptTariffAsync(string studyId, Tariff.V1.Tariff tariff, CancellationToken cancellation)
    {
        var leftover = new Leftover(BlobKind.Tariff, tariff.Id);
        bool isAdopted = await database.RunAsync(
            async session =>
            {
                await session.LockAsync(leftover.Folder);
                long? state = await session.FirstAsync<long?>(
                    "UPDATE studies SET tariff_id = @Id WHERE id = @studyId RETURNING state",
                    new { tariff.Id, studyId }
                );
                if (state is null)
                    await Leftovers.NoteAsync(session, leftover);
                else if ((StudyState)state == StudyState.Running)
                    await RestoreIfFreedAsync(tariff, cancellation);
                return state is not null;
            },
            cancellation
        );
        if (!isAdopted)
            await leftovers.FreeAsync([leftover]);
    }

    /// <summary>Frees the large requests and responses of a study that has ended.</summary>
    public Task FreeOutcomesAsync(string studyId, CancellationToken cancellation) =>
        blobs.DeleteFolderAsync(BlobKeys.OutcomeFolder(studyId), cancellation);

    /// <summary>Frees a temporary portfolio that no study came for, if there is one.</summary>
    public async Task FreeAbandonedAsync(CancellationToken cancellation)
    {
        const string Abandoned = "is_temporary = 1 AND uploaded_at < @cut";
        string? id = await database.RunAsync(
            session =>
                session.FirstAsync<string>(
                    $"SELECT id FROM portfolios WHERE {Abandoned} AND {Unused} LIMIT 1",
                    new { cut = AbandonedBefore(session) }
                ),
            cancellation
        );
        if (id is not null)
            await DeletePortfolioAsync(id, Abandoned, cancellation);
    }

    private static long AbandonedBefore(Session session) => session.Now - (long)AbandonedAfter.TotalMilliseconds;

    /// <returns>What the study used; nothing if there is no such study.</returns>
    private static async Task<List<Leftover>> DropStudyAsync(Session session, string id)
    {
        string? offers = await session.FirstAsync<string>("SELECT offers_id FROM studies WHERE id = @id", new { id });
        var study = await session.FirstAsync<StudyRow>(
            $"DELETE FROM studies WHERE id = @id RETURNING {StudyRow.Columns}",
            new { id }
        );
        if (study is null)
            return [];
        List<Leftover> dropped = [new(BlobKind.Outcomes, id)];
        if (study.TariffId is not null)
            dropped.Add(new Leftover(BlobKind.Tariff, study.TariffId));
        foreach (string portfolio in new[] { study.PortfolioId, offers }.OfType<string>())
        {
            var deletion = await DropPortfolioAsync(session, portfolio, Unclaimed);
            if (deletion == PortfolioDeletion.Deleted)
                dropped.Add(new Leftover(BlobKind.Portfolio, portfolio));
        }

        foreach (var leftover in dropped)
            await Leftovers.NoteAsync(session, leftover);
        return dropped;
    }

    /// <param name="condition">SQL that its row must meet.</param>
    private static async Task<PortfolioDeletion> DropPortfolioAsync(Session session, string id, string condition)
    {
        // The update waits for any study that is being accepted on it, and any upload that is being recorded.
        if (await session.ExecuteAsync("UPDATE portfolios SET id = id WHERE id = @id", new { id }) == 0)
            return PortfolioDeletion.Absent;
        int deleted = await session.ExecuteAsync(
            $"DELETE FROM portfolios WHERE id = @id AND {condition} AND {Unused}",
            new { id, cut = AbandonedBefore(session) }
        );
        return deleted > 0 ? PortfolioDeletion.Deleted : PortfolioDeletion.InUse;
    }

    private async Task<PortfolioDeletion> DeletePortfolioAsync(
        string id,
        string condition,
        CancellationToken cancellation
    )
    {
        var leftover = new Leftover(BlobKind.Portfolio, id);
        var outcome = await database.RunAsync(
            async session =>
            {
                var deletion = await DropPortfolioAsync(session, id, condition);
                if (deletion == PortfolioDeletion.Deleted)
                    await Leftovers.NoteAsync(session, leftover);
                return deletion;
            },
            cancellation
        );
        if (outcome == PortfolioDeletion.Deleted)
            await leftovers.FreeAsync([leftover]);
        return outcome;
    }

    /// <summary>Another study with the same tariff may have been deleted since the replica stored it.</summary>
    private async Task RestoreIfFreedAsync(Tariff.V1.Tariff tariff, CancellationToken cancellation)
    {
        string key = BlobKeys.Tariff(tariff.Id);
        if (await blobs.ExistsAsync(key, cancellation))
            return;
        byte[] content = tariff.ToByteArray();
        if (TariffBlobs.IsWhole(content, tariff.Id))
            await blobs.PutAsync(key, new MemoryStream(content), cancellation);
    }
}
