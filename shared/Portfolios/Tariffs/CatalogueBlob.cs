using Google.Protobuf;
using Ratewright.Publishing.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// The blob through which the orchestrator tells the tariff replicas which tariff each name has when.
/// </summary>
/// <remarks>
/// The latest catalogue also has a copy under the hash of its content. A backup that is copied over the store cannot
/// overwrite that, so the store still shows how far publishing had come.
/// </remarks>
public sealed class CatalogueBlob(IBlobStore blobs)
{
    public const string Key = "published/catalogue";
    public const string CopyFolder = "published/catalogues";

    /// <summary>Lets a tariff service in the same process serve a change at once.</summary>
    public event Action<Catalogue>? Written;

    public static string CopyKey(Catalogue catalogue) =>
        $"{CopyFolder}/{catalogue.Revision}-{CheckedBlobs.Hash(catalogue.ToByteArray())}";

    /// <returns>Null if there is no such blob.</returns>
    /// <exception cref="DamagedBlobException">The blob is damaged.</exception>
    public Task<Catalogue?> ReadAsync(string key, CancellationToken cancellation) =>
        SealedBlobs.ReadAsync(blobs, key, Catalogue.Parser, cancellation);

    /// <returns>Null if it is missing or damaged.</returns>
    public Task<Catalogue?> ReadCurrentAsync(CancellationToken cancellation) => ReadIfWholeAsync(Key, cancellation);

    public async Task<StoredCatalogues> ReadAllAsync(CancellationToken cancellation)
    {
        var current = ReadCurrentAsync(cancellation);
        var listing = blobs.ListAsync(CopyFolder, cancellation);
        await Task.WhenAll(current, listing);

        Dictionary<string, Catalogue?> copies = [];
        foreach (string key in await listing)
            copies[key] = await ReadIfWholeAsync(key, cancellation);
        return new StoredCatalogues(await current, copies);
    }

    /// <summary>Whether the store holds any published tariff, and so should hold a catalogue.</summary>
    public async Task<bool> IsExpectedAsync(CancellationToken cancellation) =>
        (await blobs.ListAsync(TariffBlobs.PublishedFolder, cancellation)).Count > 0;

    /// <param name="replaced">What the store held, all of which the catalogue follows.</param>
    public async Task WriteAsync(Catalogue catalogue, StoredCatalogues replaced, CancellationToken cancellation)
    {
        await Task.WhenAll(
            KeepCopyAsync(catalogue, cancellation),
            SealedBlobs.WriteAsync(blobs, Key, catalogue, cancellation)
        );
        Written?.Invoke(catalogue);
        foreach (string key in replaced.Copies.Keys.Except([CopyKey(catalogue)]))
            await blobs.DeleteAsync(key, cancellation);
    }

    /// <summary>Leaves a catalogue where the orchestrator will find it, without changing the current one.</summary>
    public Task KeepCopyAsync(Catalogue catalogue, CancellationToken cancellation) =>
        SealedBlobs.WriteAsync(blobs, CopyKey(catalogue), catalogue, cancellation);

    private async Task<Catalogue?> ReadIfWholeAsync(string key, CancellationToken cancellation)
    {
        try
        {
            return await ReadAsync(key, cancellation);
        }
        catch (DamagedBlobException)
        {
            return null;
        }
    }
}
