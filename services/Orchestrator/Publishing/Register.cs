using System.Security.Cryptography;
using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

/// <summary>
/// The names' histories in the database, which is their record, and the catalogue that is made from it.
/// </summary>
internal sealed class Register(Database database, CatalogueBlob catalogue)
{
    /// <summary>Publishers wait while the catalogue is written, so a silent store is given no longer.</summary>
    private static readonly TimeSpan WriteLimit = TimeSpan.FromSeconds(10);

    public Task<History> ReadAsync(string name, CancellationToken cancellation) =>
        database.RunAsync(session => ReadAsync(session, name), cancellation);

    /// <summary>The histories of the first names after one, in alphabetical order.</summary>
    public async Task<History[]> ListAsync(string afterName, int count, CancellationToken cancellation)
    {
        // Sorted here, since PostgreSQL's order of punctuation depends on its locale.
        var versions = await database.RunAsync(AllVersionsAsync, cancellation);
        var page = versions
            .GroupBy(version => version.Name)
            .Where(name => string.CompareOrdinal(name.Key, afterName) > 0)
            .OrderBy(name => name.Key, StringComparer.Ordinal)
            .Take(count);
        return [.. page.Select(name => new History(name.Key, [.. name], DateTime.UtcNow))];
    }

    /// <summary>Adds or replaces one version, in turn with all other publishers.</summary>
    /// <param name="requestId">Empty, or the id under which the same request is applied only once.</param>
    /// <returns>The version, and the history that now holds it.</returns>
    public Task<(TariffVersion Version, History History)> ChangeAsync(
        string name,
        IMessage request,
        string requestId,
        Func<History, TariffVersion> change,
        CancellationToken cancellation
    )
    {
        string requestHash = Convert.ToHexStringLower(SHA256.HashData(request.ToByteArray()));
        return database.RunAsync(
            async session =>
            {
                await LockAsync(session);
                var version = await FindRetriedAsync(session, requestId, requestHash);
                if (version is null)
                {
                    version = change(await ReadAsync(session, name));
                    await SaveAsync(session, version, requestId, requestHash);
                }

                return (version, await ReadAsync(session, name));
            },
            cancellation
        );
    }

    public Task<long> RevisionAsync(CancellationToken cancellation) =>
        database.RunAsync(session => session.FirstAsync<long>("SELECT revision FROM catalogue"), cancellation);

    /// <summary>
    /// Writes the catalogue under the publishers' lock, so that an older one does not overtake a newer.
    /// </summary>
    public async Task WriteCatalogueAsync(CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(WriteLimit);
        await database.RunAsync(
            async session =>
            {
                var content = new Catalogue { Revision = await LockAsync(session) };
                var versions = await AllVersionsAsync(session);
                content.Versions.Add(versions.Where(version => version.Withdrawn is null).Select(ForReplicas));
                await catalogue.WriteAsync(content, limit.Token);
                return true;
            },
            limit.Token
        );
    }

    private static TariffVersion ForReplicas(TariffVersion version) =>
        new()
        {
            Name = version.Name,
            Version = version.Version,
            TariffId = version.TariffId,
            EffectiveTime = version.EffectiveTime,
        };

    /// <returns>The revision.</returns>
    private static Task<long> LockAsync(Session session) =>
        session.FirstAsync<long>("UPDATE catalogue SET revision = revision RETURNING revision");

    private static async Task<History> ReadAsync(Session session, string name)
    {
        var entries = await session.ListAsync<byte[]>(
            "SELECT entry FROM tariff_versions WHERE name = @name ORDER BY version",
            new { name }
        );
        return new History(name, entries.ConvertAll(TariffVersion.Parser.ParseFrom), DateTime.UtcNow);
    }

    private static async Task<List<TariffVersion>> AllVersionsAsync(Session session)
    {
        var entries = await session.ListAsync<byte[]>("SELECT entry FROM tariff_versions ORDER BY name, version");
        return entries.ConvertAll(TariffVersion.Parser.ParseFrom);
    }

    /// <returns>The version that an earlier call with this id made; null if there was none.</returns>
    private static async Task<TariffVersion?> FindRetriedAsync(Session session, string requestId, string requestHash)
    {
        var earlier = await session.ListAsync<(byte[] Entry, string RequestHash)>(
            "SELECT entry, request_hash FROM tariff_versions WHERE request_id = @requestId",
            new { requestId }
        );
        if (earlier is not [var row])
            return null;
        if (row.RequestHash != requestHash)
            throw new RefusalException(StatusCode.AlreadyExists, "this request_id was used for a different change");
        return TariffVersion.Parser.ParseFrom(row.Entry);
    }

    private static async Task SaveAsync(Session session, TariffVersion version, string requestId, string requestHash)
    {
        await session.ExecuteAsync(
            """
            INSERT INTO tariff_versions (name, version, entry, request_id, request_hash)
            VALUES (@Name, @Version, @entry, NULLIF(@requestId, ''), @requestHash)
            ON CONFLICT (name, version) DO UPDATE SET entry = excluded.entry
            """,
            new
            {
                version.Name,
                version.Version,
                entry = version.ToByteArray(),
                requestId,
                requestHash,
            }
        );
        await session.ExecuteAsync("UPDATE catalogue SET revision = revision + 1");
    }
}
