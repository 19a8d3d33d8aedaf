using System.Collections.Concurrent;
using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios;

namespace Ratewright.Tariff.Service;

/// <summary>
/// Tariffs in the blob store, under the hashes of their content. Those in use stay in memory, ready to quote.
/// </summary>
public sealed class TariffStore(IBlobStore blobs)
{
    private const int MostCached = 256;

    private static readonly TimeSpan LoadLimit = TimeSpan.FromSeconds(30);

    /// <summary>
    /// An entry goes in before its loading starts, so a deletion also removes a tariff that is on its way in.
    /// </summary>
    private readonly ConcurrentDictionary<string, Cached> _cache = new();

    /// <summary>Stores a tariff, in place of any damaged copy of it.</summary>
    /// <param name="keep">Let it outlive the studies that made it.</param>
    /// <exception cref="InputException">The tariff cannot price, or its id is not that of its content.</exception>
    internal async Task<V1.Tariff> SaveAsync(V1.Tariff tariff, bool keep, CancellationToken cancellation)
    {
        var stored = new V1.Tariff(tariff) { Id = TariffBlobs.IdOf(tariff) };
        Require.That(
            tariff.Id.Length == 0 || tariff.Id == stored.Id,
            "tariff.id",
            "is not that of the tariff's content; clear it to store a changed tariff"
        );
        InputException.Within("tariff", () => Compile(stored));

        byte[] content = stored.ToByteArray();
        if (keep)
            await blobs.PutAsync(BlobKeys.TariffKeeper(stored.Id), new MemoryStream(), cancellation);
        await blobs.PutAsync(BlobKeys.Tariff(stored.Id), new MemoryStream(content), cancellation);
        if (await IsPublishedAsync(stored.Id, cancellation))
            await blobs.PutAsync(TariffBlobs.PublishedKey(stored.Id), new MemoryStream(content), cancellation);
        return stored;
    }

    internal Task<V1.Tariff> LoadAsync(string id, CancellationToken cancellation) =>
        TariffBlobs.LoadAsync(blobs, id, cancellation);

    internal async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        if (await IsPublishedAsync(id, cancellation))
            throw new RefusalException(StatusCode.FailedPrecondition, $"tariff {id} was published, so it is kept");
        if (!await blobs.ExistsAsync(BlobKeys.Tariff(id), cancellation))
            throw new NotFoundException("tariff_id", $"there is no tariff {id}");
        await blobs.DeleteFolderAsync(BlobKeys.TariffFolder(id), cancellation);
        _cache.TryRemove(id, out _);
    }

    /// <summary>A tariff in memory is returned without a call to the store.</summary>
    internal ValueTask<Quoter> QuoterAsync(string id, CancellationToken cancellation)
    {
        var cached = _cache.GetOrAdd(id, static (id, store) => new Cached(store, id), this);
        cached.UsedAt = Environment.TickCount64;
        return new(cached.Quoter.WaitAsync(cancellation));
    }

    /// <summary>
    /// Drops from memory what another process has deleted. A tariff never changes, so nothing else is looked for.
    /// </summary>
    internal async Task ForgetDeletedAsync(CancellationToken cancellation)
    {
        foreach (var entry in _cache)
        {
            string id = entry.Key;
            bool isStored = await blobs.ExistsAsync(BlobKeys.Tariff(id), cancellation);
            if (!isStored && !await IsPublishedAsync(id, cancellation))
                _cache.TryRemove(entry);
        }
    }

    private static Quoter Compile(V1.Tariff tariff)
    {
        TariffFormat.Check(tariff);
        return new Quoter(tariff.ToDomain());
    }

    private Task<bool> IsPublishedAsync(string id, CancellationToken cancellation) =>
        blobs.ExistsAsync(TariffBlobs.PublishedKey(id), cancellation);

    // All the callers of one tariff share its loading, so it runs under none of their cancellations.
    private async Task<Quoter> FillAsync(string id, Cached entry)
    {
        using var limit = new CancellationTokenSource(LoadLimit);
        try
        {
            var quoter = Compile(await LoadAsync(id, limit.Token));
            if (_cache.Count > MostCached)
                _cache.TryRemove(_cache.MinBy(other => other.Value.UsedAt));
            return quoter;
        }
        catch (Exception failure)
        {
            _cache.TryRemove(KeyValuePair.Create(id, entry));
            if (failure is OperationCanceledException)
                throw new IOException($"the blob store did not give tariff {id} in time", failure);
            throw;
        }
    }

    private sealed class Cached
    {
        private readonly Lazy<Task<Quoter>> _quoter;

        public Cached(TariffStore store, string id) => _quoter = new(() => store.FillAsync(id, this));

        public Task<Quoter> Quoter => _quoter.Value;

        public long UsedAt { get; set; }
    }
}
