using Google.Protobuf;
using Ratewright.Portfolios;

namespace Ratewright.Tariff.Service;

/// <summary>Keeps the make-up of each tariff's portfolio in the tariff's folder. It moves no price, so it is no part of the id.</summary>
public sealed class MixStore(IBlobStore blobs)
{
    internal Task SaveAsync(string tariffId, V1.Mix mix, CancellationToken cancellation) =>
        blobs.PutAsync(BlobKeys.TariffMix(tariffId), new MemoryStream(mix.ToByteArray()), cancellation);

    /// <returns>Null for a tariff that was not built here.</returns>
    /// <exception cref="DamagedBlobException">The stored bytes are no mix.</exception>
    internal async Task<V1.Mix?> FindAsync(string tariffId, CancellationToken cancellation)
    {
        string key = BlobKeys.TariffMix(tariffId);
        await using var stream = await blobs.OpenAsync(key, cancellation)
            ?? await blobs.OpenAsync(TariffBlobs.PublishedMixKey(tariffId), cancellation);
        try
        {
            return stream is null ? null : V1.Mix.Parser.ParseFrom(stream);
        }
        catch (InvalidProtocolBufferException)
        {
            throw new DamagedBlobException(key);
        }
    }
}
