using Google.Protobuf;
using Grpc.Core;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

/// <summary>The rows that hold the names' histories, and the count of changes to them.</summary>
internal static class VersionTable
{
    /// <summary>Makes publishers take turns until the transaction ends, across orchestrators.</summary>
    public static Task LockAsync(Session session) => session.ExecuteAsync("UPDATE catalogue SET revision = revision");

    public static async Task<History> HistoryAsync(Session session, string name)
    {
        var entries = await session.ListAsync<byte[]>(
            "SELECT entry FROM tariff_versions WHERE name = @name ORDER BY version",
            new { name }
        );
        return new History(name, entries.ConvertAll(TariffVersion.Parser.ParseFrom), DateTime.UtcNow);
    }

    /// <summary>The whole record, as the replicas should have it.</summary>
    public static async Task<Catalogue> CatalogueAsync(Session session)
    {
        // One statement sees one moment. The star lets it read a backup from before reconciled_revision.
        var rows = await session.ListAsync<CatalogueRow>(
            "SELECT catalogue.*, entry FROM catalogue LEFT JOIN tariff_versions ON 1 = 1"
        );

        // Sorted here, since PostgreSQL's order of punctuation depends on its locale.
        var versions = rows.Where(row => row.Entry is not null)
            .Select(row => TariffVersion.Parser.ParseFrom(row.Entry))
            .OrderBy(version => version.Name, StringComparer.Ordinal)
            .ThenBy(version => version.Version)
            .ToArray();
        return new Catalogue
        {
            Revision = rows[0].Revision,
            ReconciledRevision = rows[0].ReconciledRevision,
            Versions = { versions.Where(version => version.Withdrawn is null) },
            Withdrawn = { versions.Where(version => version.Withdrawn is not null) },
        };
    }

    /// <returns>The version that an earlier call with this id made; null if there was none.</returns>
    public static async Task<TariffVersion?> FindRetriedAsync(Session session, string requestId, string requestHash)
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

    /// <summary>Adds or replaces a version, as the next revision.</summary>
    public static async Task SaveAsync(Session session, TariffVersion version, string requestId, string requestHash)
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

    /// <param name="revision">Higher than that of any catalogue that was reconciled.</param>
    public static async Task SaveReconciledAsync(Session session, IEnumerable<TariffVersion> changed, long revision)
    {
        foreach (var version in changed)
            await SaveAsync(session, version, requestId: "", requestHash: "");
        await session.ExecuteAsync(
            "UPDATE catalogue SET revision = @revision, reconciled_revision = @revision",
            new { revision }
        );
    }

    private sealed class CatalogueRow
    {
        public long Revision { get; set; }

        public long ReconciledRevision { get; set; }

        /// <summary>Null in the one row of an empty record.</summary>
        public byte[]? Entry { get; set; }
    }
}
