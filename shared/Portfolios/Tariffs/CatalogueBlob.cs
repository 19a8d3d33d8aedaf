using Ratewright.Publishing.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// The one blob through which the orchestrator tells the tariff replicas which tariff each name has when.
/// </summary>
public sealed class CatalogueBlob(IBlobStore blobs)
{
    public const string Key = "published/catalogue";

    /// <summary>Lets a tariff service in the same process serve a change at once.</summary>
    public event Action<Catalogue>? Written;

    /// <returns>Null if nothing was ever published.</returns>
    /// <exception cref="DamagedBlobException">The blob is damaged.</exception>
    public Task<Catalogue?> ReadAsync(CancellationToken cancellation) =>
        SealedBlobs.ReadAsync(blobs, Key, Catalogue.Parser, cancellation);

    public async Task WriteAsync(Catalogue catalogue, CancellationToken cancellation)
    {
        await SealedBlobs.WriteAsync(blobs, Key, catalogue, cancellation);
        Written?.Invoke(catalogue);
    }
}
