using Google.Protobuf;
using Ratewright.Tariff.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Portfolios;

/// <summary>Tariffs in the blob store, each under the hash of its content and checked against it when read.</summary>
/// <remarks>
/// A published tariff has a second copy in a folder that nothing deletes, so no race with the deletion of a study or
/// a tariff can lose it.
/// </remarks>
public static class TariffBlobs
{
    public const string PublishedFolder = "published/tariffs";

    public static string PublishedKey(string id) => $"published/{BlobKeys.Tariff(id)}";

    public static string PublishedMixKey(string id) => $"published/{BlobKeys.TariffMix(id)}";

    /// <summary>Makes the copy that nothing deletes, with the make-up of the tariff's portfolio.</summary>
    /// <param name="givenMix">Kept if the store has none of its own.</param>
    public static async Task KeepForeverAsync(
        IBlobStore blobs,
        TariffMessage tariff,
        Mix? givenMix,
        CancellationToken cancellation
    )
    {
        await blobs.PutAsync(PublishedKey(tariff.Id), new MemoryStream(tariff.ToByteArray()), cancellation);
        if (await blobs.ReadAsync(BlobKeys.TariffMix(tariff.Id), hash: null, cancellation) is { } mix)
            await blobs.PutAsync(PublishedMixKey(tariff.Id), new MemoryStream(mix), cancellation);
        else if (givenMix is not null)
            await SealedBlobs.WriteAsync(blobs, PublishedMixKey(tariff.Id), givenMix, cancellation);
    }

    /// <summary>The id that a tariff's content gives it, whatever id it carries.</summary>
    public static string IdOf(TariffMessage tariff)
    {
        var content = new TariffMessage(tariff) { Id = "" };
        return CheckedBlobs.Hash(content.ToByteArray());
    }

    /// <summary>
    /// Whether a blob is the tariff with this id: that id as its first field, and then bytes with that hash.
    /// </summary>
    /// <remarks>
    /// It checks the bytes themselves, so the answer holds for fields that this release does not know.
    /// </remarks>
    public static bool IsWhole(ReadOnlySpan<byte> blob, string id)
    {
        byte[] idField = new TariffMessage { Id = id }.ToByteArray();
        return blob.StartsWith(idField) && CheckedBlobs.Hash(blob[idField.Length..]) == id;
    }

    /// <summary>Reads whichever of a tariff's copies is intact.</summary>
    /// <exception cref="NotFoundException">There is no copy.</exception>
    /// <exception cref="DamagedBlobException">Every copy is damaged.</exception>
    public static async Task<TariffMessage> LoadAsync(IBlobStore blobs, string id, CancellationToken cancellation)
    {
        string[] keys = [BlobKeys.Tariff(id), PublishedKey(id)];
        string? damagedKey = null;
        foreach (string key in keys)
        {
            if (await blobs.ReadAsync(key, hash: null, cancellation) is not { } blob)
                continue;
            if (IsWhole(blob, id))
                return TariffMessage.Parser.ParseFrom(blob);
            damagedKey = key;
        }

        if (damagedKey is null)
            throw new NotFoundException("tariff_id", $"there is no tariff {id}");
        throw new DamagedBlobException(damagedKey);
    }
}
