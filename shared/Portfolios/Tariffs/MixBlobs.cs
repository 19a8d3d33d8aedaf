using Ratewright.Tariff.V1;

namespace Ratewright.Portfolios;

/// <summary>The make-up of each tariff's portfolio, in the tariff's folder.</summary>
/// <remarks>
/// It moves no price, so it is no part of the tariff's id, and its blob opens with a SHA-256 of its own.
/// </remarks>
public static class MixBlobs
{
    public static Task SaveAsync(IBlobStore blobs, string tariffId, Mix mix, CancellationToken cancellation) =>
        SealedBlobs.WriteAsync(blobs, BlobKeys.TariffMix(tariffId), mix, cancellation);

    /// <returns>Null for a tariff that was not built here.</returns>
    /// <exception cref="DamagedBlobException">The blob does not match its hash.</exception>
    public static async Task<Mix?> FindAsync(IBlobStore blobs, string tariffId, CancellationToken cancellation) =>
        await ReadAsync(blobs, BlobKeys.TariffMix(tariffId), cancellation)
        ?? await ReadAsync(blobs, TariffBlobs.PublishedMixKey(tariffId), cancellation);

    /// <returns>Null if there is no such blob.</returns>
    /// <exception cref="DamagedBlobException">The blob does not match its hash.</exception>
    public static Task<Mix?> ReadAsync(IBlobStore blobs, string key, CancellationToken cancellation) =>
        SealedBlobs.ReadAsync(blobs, key, Mix.Parser, cancellation);
}
