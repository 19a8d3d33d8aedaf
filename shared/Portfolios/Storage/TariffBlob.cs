using Google.Protobuf;
using StoredTariff = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Portfolios;

/// <summary>A stored tariff: a protobuf message whose first field, its id, is the SHA-256 of all the bytes after it.</summary>
public static class TariffBlob
{
    /// <returns>Null if there is no such tariff.</returns>
    /// <exception cref="DamagedBlobException">The stored bytes are not that tariff's.</exception>
    public static async Task<StoredTariff?> ReadAsync(IBlobStore blobs, string id, CancellationToken cancellation)
    {
        byte[]? content = await blobs.ReadAsync(BlobKeys.Tariff(id), hash: null, cancellation);
        return content is null ? null : Parse(content, id);
    }

    /// <param name="key">Where the bytes came from, for the error. Default: the tariff's own key.</param>
    /// <exception cref="DamagedBlobException">The bytes are not that tariff's.</exception>
    public static StoredTariff Parse(byte[] content, string id, string? key = null) =>
        IsWhole(content, id)
            ? StoredTariff.Parser.ParseFrom(content)
            : throw new DamagedBlobException(key ?? BlobKeys.Tariff(id));

    /// <summary>Checks the bytes themselves, so the answer holds for fields that this release does not know.</summary>
    public static bool IsWhole(ReadOnlySpan<byte> content, string id)
    {
        byte[] idField = new StoredTariff { Id = id }.ToByteArray();
        return content.StartsWith(idField) && CheckedBlobs.Hash(content[idField.Length..]) == id;
    }
}
