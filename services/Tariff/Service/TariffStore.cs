using System.Collections.Concurrent;
using System.Security.Cryptography;
using Google.Protobuf;
using Ratewright.Portfolios;

namespace Ratewright.Tariff.Service;

/// <summary>Tariffs in the blob store, under the hashes of their content. Those in use stay in memory, ready to quote.</summary>
public sealed class TariffStore(IBlobStore blobs)
{
    internal const int FormatVersion = 1;

    private const int MostCached = 256;
    private const long RecheckMilliseconds = 60_000;

    private readonly ConcurrentDictionary<string, (Quoter Quoter, long CheckedAt)> _cache = new();

    /// <param name="keep">Let it outlive the studies that made it.</param>
    /// <exception cref="InputException">The tariff cannot price, or its id is not that of its content.</exception>
    internal async Task<V1.Tariff> SaveAsync(V1.Tariff tariff, bool keep, CancellationToken cancellation)
    {
        var stored = tariff.Clone();
        stored.Id = "";
        stored.Id = Convert.ToHexStringLower(SHA256.HashData(stored.ToByteArray()));
        Require.That(
            tariff.Id.Length == 0 || tariff.Id == stored.Id,
            "tariff.id",
            "is not that of the tariff's content; clear it to store a changed tariff"
        );
        InputException.Within("tariff", () => Compile(stored));
        if (keep)
            await blobs.PutAsync(BlobKeys.TariffKeeper(stored.Id), new MemoryStream(), cancellation);
        await blobs.PutAsync(BlobKeys.Tariff(stored.Id), new MemoryStream(stored.ToByteArray()), cancellation);
        return stored;
    }

    internal async Task<V1.Tariff> LoadAsync(string id, CancellationToken cancellation)
    {
        await using var stream = await blobs.OpenAsync(BlobKeys.Tariff(id), cancellation)
            ?? throw new NotFoundException("tariff_id", $"there is no tariff {id}");
        return V1.Tariff.Parser.ParseFrom(stream);
    }

    internal async Task DeleteAsync(string id, CancellationToken cancellation)
    {
        await LoadAsync(id, cancellation);
        await blobs.DeleteFolderAsync(BlobKeys.TariffFolder(id), cancellation);
        _cache.TryRemove(id, out _);
    }

    internal ValueTask<Quoter> QuoterAsync(string id, CancellationToken cancellation) =>
        _cache.TryGetValue(id, out var cached) && Environment.TickCount64 - cached.CheckedAt < RecheckMilliseconds
            ? new(cached.Quoter)
            : new(RefreshAsync(id, cached.Quoter, cancellation));

    private static Quoter Compile(V1.Tariff tariff)
    {
        Require.That(
            tariff.FormatVersion == FormatVersion,
            "format_version",
            $"must be {FormatVersion}, not {tariff.FormatVersion}"
        );
        return new Quoter(tariff.ToDomain());
    }

    // A tariff never changes, so only its deletion is looked for, and a store that is down does not stop quotes.
    private async Task<Quoter> RefreshAsync(string id, Quoter? known, CancellationToken cancellation)
    {
        try
        {
            if (known is not null && !await blobs.ExistsAsync(BlobKeys.Tariff(id), cancellation))
                known = null;
        }
        catch (IOException)
        {
            // Keep quoting from memory.
        }

        known ??= Compile(await LoadAsync(id, cancellation));
        if (_cache.Count >= MostCached)
            _cache.TryRemove(_cache.MinBy(entry => entry.Value.CheckedAt).Key, out _);
        _cache[id] = (known, Environment.TickCount64);
        return known;
    }
}
