using System.Security.Cryptography;
using Google.Protobuf;
using Ratewright.Publishing.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// The one blob through which the orchestrator tells the tariff replicas which tariff each name has when.
/// </summary>
/// <remarks>It holds the SHA-256 of a <see cref="Catalogue"/>, and then that message.</remarks>
public sealed class CatalogueBlob(IBlobStore blobs)
{
    public const string Key = "published/catalogue";

    /// <summary>Lets a tariff service in the same process serve a change at once.</summary>
    public event Action<Catalogue>? Written;

    public static bool IsIntact(ReadOnlySpan<byte> blob) =>
        blob.Length >= SHA256.HashSizeInBytes && blob.StartsWith(SHA256.HashData(blob[SHA256.HashSizeInBytes..]));

    /// <returns>Null if nothing was ever published.</returns>
    /// <exception cref="DamagedBlobException">The blob is damaged.</exception>
    public async Task<Catalogue?> ReadAsync(CancellationToken cancellation)
    {
        if (await blobs.ReadAsync(Key, hash: null, cancellation) is not { } blob)
            return null;
        if (!IsIntact(blob))
            throw new DamagedBlobException(Key);
        return Catalogue.Parser.ParseFrom(blob.AsSpan(SHA256.HashSizeInBytes));
    }

    public async Task WriteAsync(Catalogue catalogue, CancellationToken cancellation)
    {
        byte[] content = catalogue.ToByteArray();
        await blobs.PutAsync(Key, new MemoryStream([.. SHA256.HashData(content), .. content]), cancellation);
        Written?.Invoke(catalogue);
    }
}
