using System.Security.Cryptography;

namespace Ratewright.Portfolios;

/// <summary>Reads blobs whose SHA-256 is known, so that damaged bytes never reach a parser.</summary>
public static class CheckedBlobs
{
    /// <summary>The SHA-256 of some bytes, as ids are written.</summary>
    public static string Hash(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(SHA256.HashData(content));

    /// <summary>The SHA-256 of a whole stream, which is left at its start.</summary>
    public static string Hash(Stream content)
    {
        const int ChunkBytes = 1 << 16;
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var chunk = new byte[ChunkBytes];
        content.Position = 0;
        while (content.Read(chunk) is > 0 and var count)
            hash.AppendData(chunk, 0, count);
        content.Position = 0;
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    /// <returns>Null if there is no such blob.</returns>
    /// <exception cref="DamagedBlobException">Its content has another hash.</exception>
    public static async Task<Stream?> OpenCheckedAsync(
        this IBlobStore blobs,
        string key,
        string hash,
        CancellationToken cancellation
    )
    {
        var stream = await blobs.OpenAsync(key, cancellation);
        try
        {
            return stream is null || Hash(stream) == hash ? stream : throw new DamagedBlobException(key);
        }
        catch when (stream is not null)
        {
            await stream.DisposeAsync();
            throw;
        }
    }

    /// <summary>Reads a blob that fits in memory.</summary>
    /// <param name="hash">Null to leave the check to the caller.</param>
    /// <returns>Null if there is no such blob.</returns>
    /// <exception cref="DamagedBlobException">Its content has another hash.</exception>
    public static async Task<byte[]?> ReadAsync(
        this IBlobStore blobs,
        string key,
        string? hash,
        CancellationToken cancellation
    )
    {
        await using var stream = await blobs.OpenAsync(key, cancellation);
        if (stream is null)
            return null;
        var content = new byte[stream.Length];
        await stream.ReadExactlyAsync(content, cancellation);
        return hash is null || Hash(content) == hash ? content : throw new DamagedBlobException(key);
    }
}
