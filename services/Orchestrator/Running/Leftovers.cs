using Ratewright.Portfolios;

namespace Ratewright.Orchestrator;

/// <summary>The numbers are stored.</summary>
internal enum BlobKind
{
    Portfolio = 1,
    Tariff = 2,

    /// <summary>A study's large requests and responses.</summary>
    Outcomes = 3,
}

/// <summary>A folder of the blob store that may have lost its last user.</summary>
internal readonly record struct Leftover(BlobKind Kind, string Id)
{
    /// <summary>Also the name of the lock that whoever frees it or takes it into use must hold.</summary>
    public string Folder =>
        Kind switch
        {
            BlobKind.Portfolio => BlobKeys.PortfolioFolder(Id),
            BlobKind.Tariff => BlobKeys.TariffFolder(Id),
            _ => BlobKeys.OutcomeFolder(Id),
        };
}

/// <summary>
/// Deletes blobs after the rows that used them, so that no row outlives its file, and no file is forgotten.
/// </summary>
/// <remarks>
/// A leftover is noted in the transaction that drops its user, and stays noted until its deletion has succeeded.
/// </remarks>
internal sealed class Leftovers(Database database, IBlobStore blobs, ILogger<Leftovers> logger)
{
    private const int Batch = 16;

    /// <summary>How long the sweeper leaves a leftover to the call that noted it.</summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(10);

    /// <param name="wait">How long until the sweeper looks at it.</param>
    public static Task<int> NoteAsync(Session session, Leftover leftover, TimeSpan? wait = null) =>
        session.ExecuteAsync(
            """
            INSERT INTO leftovers (kind, id, due_at) VALUES (@Kind, @Id, @due)
            ON CONFLICT (kind, id) DO UPDATE SET due_at = @due
            """,
            new
            {
                leftover.Kind,
                leftover.Id,
                due = session.Now + (long)(wait ?? HeadStart).TotalMilliseconds,
            }
        );

    public static Task<int> ForgetAsync(Session session, Leftover leftover) =>
        session.ExecuteAsync(
            "DELETE FROM leftovers WHERE kind = @Kind AND id = @Id",
            new { leftover.Kind, leftover.Id }
        );

    /// <summary>Frees those that nothing uses. If a store is down, the sweeper does it later.</summary>
    public async Task FreeAsync(IEnumerable<Leftover> leftovers)
    {
        try
        {
            foreach (var leftover in leftovers)
                await database.RunAsync(session => FreeAsync(session, leftover), CancellationToken.None);
        }
        catch (OutageException outage)
        {
            logger.LogWarning("Unused files will be deleted later: {Reason}", outage.Message);
        }
    }

    public async Task FreeDueAsync(CancellationToken cancellation)
    {
        var due = await database.RunAsync(
            session =>
                session.ListAsync<(long Kind, string Id)>(
                    $"SELECT kind, id FROM leftovers WHERE due_at <= @Now LIMIT {Batch}",
                    new { session.Now }
                ),
            cancellation
        );
        await FreeAsync(due.Select(row => new Leftover((BlobKind)row.Kind, row.Id)));
    }

    private static async Task<bool> IsUsedAsync(Session session, Leftover leftover)
    {
        string users = leftover.Kind switch
        {
            BlobKind.Portfolio => "portfolios WHERE id = @Id",
            BlobKind.Tariff => "studies WHERE tariff_id = @Id",
            _ => "studies WHERE id = @Id AND ended_at IS NULL",
        };
        return await session.FirstAsync<long>($"SELECT COUNT(*) FROM {users}", new { leftover.Id }) > 0;
    }

    private async Task<bool> FreeAsync(Session session, Leftover leftover)
    {
        await session.LockAsync(leftover.Folder);
        await ForgetAsync(session, leftover);
        if (await IsUsedAsync(session, leftover))
            return false;
        if (leftover.Kind == BlobKind.Tariff)
            await FreeTariffAsync(leftover.Id);
        else
            await blobs.DeleteFolderAsync(leftover.Folder, CancellationToken.None);
        return true;
    }

    /// <summary>Frees a tariff that nobody keeps.</summary>
    /// <remarks>
    /// The tariff service takes no lock here: it writes the keeper and then the tariff. A keeper that appears after the
    /// second look is followed by a new copy of the tariff. One that appears before it makes this put the tariff back.
    /// </remarks>
    private async Task FreeTariffAsync(string id)
    {
        var toTheEnd = CancellationToken.None;
        string key = BlobKeys.Tariff(id);
        if (await blobs.ExistsAsync(BlobKeys.TariffKeeper(id), toTheEnd))
            return;
        byte[]? content = await blobs.ReadAsync(key, hash: null, toTheEnd);
        await blobs.DeleteAsync(key, toTheEnd);
        if (!await blobs.ExistsAsync(BlobKeys.TariffKeeper(id), toTheEnd))
            await blobs.DeleteAsync(BlobKeys.TariffMix(id), toTheEnd);
        else if (content is not null && TariffBlobs.IsWhole(content, id))
            await blobs.PutAsync(key, new MemoryStream(content), toTheEnd);
    }
}
