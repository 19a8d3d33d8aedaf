using System.Security.Cryptography;
using Google.Protobuf;
using Ratewright.Tariff.V1;

namespace Ratewright.Portfolios;

/// <summary>The make-up of each tariff's portfolio, in the tariff's folder.</summary>
/// <remarks>
/// It moves no price, so it is no part of the tariff's id, and its blob opens with a SHA-256 of its own.
/// </remarks>
public static class MixBlobs
{
    public static Task SaveAsync(IBlobStore blobs, string tariffId, Mix mix, CancellationToken cancellation)
    {
        byte[] content = mix.ToByteArray();
        byte[] blob = [.. SHA256.HashData(content), .. content];
        return blobs.PutAsync(BlobKeys.TariffMix(tariffId), new MemoryStream(blob), cancellation);
    }

    /// <returns>Null for a tariff that was not built here.</returns>
    /// <exception cref="DamagedBlobException">The blob does not match its hash.</exception>
    public static async Task<Mix?> FindAsync(IBlobStore blobs, string tariffId, CancellationToken cancellation) =>
        await ReadAsync(blobs, BlobKeys.TariffMix(tariffId), cancellation)
        ?? await ReadAsync(blobs, TariffBlobs.PublishedMixKey(tariffId), cancellation);

    /// <returns>Null if there is no such blob.</returns>
    /// <exception cref="DamagedBlobException">The blob does not match its hash.</exception>
    public static async Task<Mix?> ReadAsync(IBlobStore blobs, string key, CancellationToken cancellation)
    {
        const int HashBytes = SHA256.HashSizeInBytes;
        if (await blobs.ReadAsync(key, hash: null, cancellation) is not { } blob)
            return null;
        bool isWhole = blob.Length >= HashBytes && blob.AsSpan().StartsWith(SHA256.HashData(blob.AsSpan(HashBytes)));
        return isWhole ? Mix.Parser.ParseFrom(blob.AsSpan(HashBytes)) : throw new DamagedBlobException(key);
    }
}
