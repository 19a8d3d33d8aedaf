using Google.Protobuf;
using Ratewright.Portfolios;
using Summary = Ratewright.Portfolios.V1.Portfolio;
using UploadHeader = Ratewright.Portfolios.V1.UploadHeader;

namespace Ratewright.Orchestrator;

/// <summary>
/// Records uploads. A portfolio is listed only once its file is stored, whatever fails or is deleted meanwhile.
/// </summary>
internal sealed class PortfolioRegister(Database database, PortfolioStore store, IBlobStore blobs)
{
    private const int MostWrites = 5;

    // Content that any upload asked to keep stays kept.
    private const string Upsert = """
        INSERT INTO portfolios (id, summary, is_temporary, awaited_studies, created_at, uploaded_at)
        VALUES (@Id, @summary, @temporary, @temporary, @Now, @Now)
        ON CONFLICT (id) DO UPDATE SET summary = @summary, is_temporary = portfolios.is_temporary * @temporary,
            awaited_studies = portfolios.awaited_studies + @temporary, uploaded_at = @Now
        RETURNING created_at
        """;

    /// <summary>Stores a portfolio, for good or for one study as its upload's header says.</summary>
    /// <returns>The summary, with the portfolio's id and the time of its first upload.</returns>
    public async Task<Summary> AddAsync(Portfolio portfolio, Summary summary, UploadHeader header)
    {
        var stored = summary.Clone();
        await store.SaveAsync(portfolio, async (id, writeFile) =>
        {
            stored.Id = id;
            long createdAt = await WriteAndRecordAsync(stored, header, writeFile);
            stored.CreateTime = StudyRow.Time(createdAt);
        });
        return stored;
    }

    /// <returns>When the content was first uploaded.</returns>
    private async Task<long> WriteAndRecordAsync(Summary summary, UploadHeader header, Func<Task> writeFile)
    {
        // If this process dies before the row is written, the sweeper finds the file by this note.
        var leftover = new Leftover(BlobKind.Portfolio, summary.Id);
        await database.RunAsync(
            session => Leftovers.NoteAsync(session, leftover, Collector.AbandonedAfter),
            CancellationToken.None
        );

        for (int writes = 0; writes < MostWrites; writes++)
        {
            await writeFile();
            long? createdAt = await database.RunAsync(
                session => RecordAsync(session, leftover, summary, header),
                CancellationToken.None
            );
            if (createdAt is not null)
                return createdAt.Value;
        }

        throw new RefusalException(
            Grpc.Core.StatusCode.Unavailable,
            "the blob store does not show what was written to it; try again"
        );
    }

    /// <returns>
    /// When the content was first uploaded; null if its file has just been deleted with another study, and must be
    /// written again.
    /// </returns>
    private async Task<long?> RecordAsync(Session session, Leftover leftover, Summary summary, UploadHeader header)
    {
        await session.LockAsync(leftover.Folder);
        if (!await blobs.ExistsAsync(BlobKeys.Portfolio(summary.Id), CancellationToken.None))
            return null;
        var values = new
        {
            summary.Id,
            summary = summary.ToByteArray(),
            temporary = header.Temporary ? 1 : 0,
            session.Now,
        };
        long createdAt = await session.FirstAsync<long>(Upsert, values);
        await Leftovers.ForgetAsync(session, leftover);
        return createdAt;
    }
}
