using System.Security.Cryptography;
using Google.Protobuf;

namespace Ratewright.Portfolios;

/// <summary>Messages whose key does not give their hash. Each blob holds a SHA-256, and then the message.</summary>
internal static class SealedBlobs
{
    public static Task WriteAsync(IBlobStore blobs, string key, IMessage message, CancellationToken cancellation)
    {
        byte[] content = message.ToByteArray();
        byte[] blob = [.. SHA256.HashData(content), .. content];
        return blobs.PutAsync(key, new MemoryStream(blob), cancellation);
    }

    /// <returns>Null if there is no such blob.</returns>
    /// <exception cref="DamagedBlobException">The blob does not match its hash.</exception>
    public static async Task<T?> ReadAsync<T>(
        IBlobStore blobs,
        string key,
        MessageParser<T> parser,
        CancellationToken cancellation
    )
        where T : class, IMessage<T>
    {
        const int HashBytes = SHA256.HashSizeInBytes;
        if (await blobs.ReadAsync(key, hash: null, cancellation) is not { } blob)
            return null;
        bool isWhole = blob.Length >= HashBytes && blob.AsSpan().StartsWith(SHA256.HashData(blob.AsSpan(HashBytes)));
        return isWhole ? parser.ParseFrom(blob.AsSpan(HashBytes)) : throw new DamagedBlobException(key);
    }
}
