using System.Diagnostics.Metrics;
using System.Security.Cryptography;
using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

/// <summary>
/// The names' histories in the database, which is their record, and the catalogue that is made from it.
/// </summary>
/// <remarks>
/// The blob store is always read before the database, so that a publication in between cannot make it look ahead.
/// </remarks>
internal sealed class Register(Database database, CatalogueBlob catalogue)
{
    /// <summary>What the blob store holds that the database lacks, and what to do about it.</summary>
    public const string Divergence =
        "the blob store tells of changes to published tariffs that the database lacks, as after a restore. "
        + "Publishing is stopped until 'ratewright tariff reconcile' has been run; quotes go on";

    private static readonly Gauge<long> RecordedRevision = Telemetry.Meter.CreateGauge<long>(
        "ratewright.catalogue.recorded_revision",
        description: "The revision of the published names in the database."
    );

    public Task<History> ReadAsync(string name, CancellationToken cancellation) =>
        database.RunAsync(session => VersionTable.HistoryAsync(session, name), cancellation);

    /// <summary>The histories of the first names after one, in alphabetical order.</summary>
    public async Task<History[]> ListAsync(string afterName, int count, CancellationToken cancellation)
    {
        var recorded = await RecordedAsync(cancellation);
        var page = History.AllOf(recorded.Entries()).Where(name => string.CompareOrdinal(name.Name, afterName) > 0);
        return [.. page.Take(count)];
    }

    /// <summary>Makes one change to a name, in turn with all other publishers.</summary>
    /// <param name="requestId">Empty, or the id under which the same request is applied only once.</param>
    /// <param name="stored">What the blob store held a moment ago.</param>
    /// <param name="decide">Works out the change from the history, in the transaction that stores it.</param>
    /// <returns>The change, and the history that now holds it.</returns>
    /// <exception cref="RefusalException">The database lacks something that the blob store holds.</exception>
    public Task<(Change Change, History History)> ChangeAsync(
        string name,
        IMessage request,
        string requestId,
        StoredCatalogues stored,
        Func<Session, History, Task<Change>> decide,
        CancellationToken cancellation
    )
    {
        string requestHash = Convert.ToHexStringLower(SHA256.HashData(request.ToByteArray()));
        return database.RunAsync(
            async session =>
            {
                await VersionTable.LockAsync(session);
                if (!stored.AreFollowedBy(await VersionTable.CatalogueAsync(session)))
                    throw new RefusalException(StatusCode.FailedPrecondition, Divergence);

                if (await VersionTable.FindRetriedAsync(session, requestId, requestHash) is { } earlier)
                    return (new Change(earlier), await VersionTable.HistoryAsync(session, name));

                var change = await decide(session, await VersionTable.HistoryAsync(session, name));
                await VersionTable.SaveAsync(session, change.Version, requestId, requestHash);
                foreach (var replaced in change.AlsoWithdrawn)
                    await VersionTable.SaveAsync(session, replaced, requestId: "", requestHash);
                return (change, await VersionTable.HistoryAsync(session, name));
            },
            cancellation
        );
    }

    /// <summary>Gives the database what only the blob store holds, unless the request is a trial.</summary>
    public async Task<Merger> ReconcileAsync(
        ReconcileTariffsRequest request,
        Signature signature,
        CancellationToken cancellation
    )
    {
        var stored = await catalogue.ReadAllAsync(cancellation);
        return await database.RunAsync(
            async session =>
            {
                await VersionTable.LockAsync(session);
                var recorded = await VersionTable.CatalogueAsync(session);
                var merger = new Merger(recorded, stored, request.Precedence, signature);
                if (!request.ValidateOnly && !stored.AreFollowedBy(recorded))
                {
                    long highest = stored.All.Append(recorded).Max(known => known.Revision);
                    await VersionTable.SaveReconciledAsync(session, merger.Changed, highest + 1);
                }

                return merger;
            },
            cancellation
        );
    }

    /// <summary>Brings the blob store's catalogue up to the database, unless that would lose something.</summary>
    /// <returns>False if the store holds something that the database lacks, and was left as it is.</returns>
    public async Task<bool> TryWriteCatalogueAsync(CancellationToken cancellation)
    {
        while (true)
        {
            var stored = await catalogue.ReadAllAsync(cancellation);
            var recorded = await RecordedAsync(cancellation);
            if (!stored.AreFollowedBy(recorded))
                return false;
            if (await HoldsAsync(stored, recorded, cancellation))
                return true;
            await catalogue.WriteAsync(recorded, stored, cancellation);

            // No lock is held over a store that may be slow, so this write may have overtaken a newer one.
            var latest = await RecordedAsync(cancellation);
            if (latest.Revision == recorded.Revision)
                return true;
        }
    }

    private async Task<Catalogue> RecordedAsync(CancellationToken cancellation)
    {
        var recorded = await database.RunAsync(VersionTable.CatalogueAsync, cancellation);
        RecordedRevision.Record(recorded.Revision);
        return recorded;
    }

    /// <summary>Whether the store has this catalogue and its one copy, or needs none.</summary>
    private async Task<bool> HoldsAsync(StoredCatalogues stored, Catalogue recorded, CancellationToken cancellation)
    {
        if (recorded.Revision == 0 && stored.Current is null)
            return !await catalogue.IsExpectedAsync(cancellation);
        return recorded.Equals(stored.Current) && stored.Copies.Count == 1 && stored.Copies.Values.All(recorded.Equals);
    }
}
