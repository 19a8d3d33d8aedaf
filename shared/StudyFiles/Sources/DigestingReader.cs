using System.Security.Cryptography;

namespace Ratewright.StudyFiles;

/// <summary>
/// Reads a file once and hashes what it hands on, so that a later change to the file cannot falsify the record.
/// </summary>
internal static class DigestingReader
{
    // Larger chunks would go to the large object heap, and cost both ends a full collection every few megabytes.
    private const int ChunkBytes = 1 << 16;

    /// <param name="name">The file's name in the digest.</param>
    /// <param name="take">Called at least once, even for an empty file. A chunk is valid until its call ends.</param>
    public static async Task<FileDigest> ReadAsync(
        SourceFile file,
        string name,
        Func<ReadOnlyMemory<byte>, Task> take,
        CancellationToken cancellation
    )
    {
        await using var stream = file.Open();
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var buffer = new byte[ChunkBytes];
        long total = 0;
        int read;
        do
        {
            read = await stream.ReadAtLeastAsync(buffer, ChunkBytes, throwOnEndOfStream: false, cancellation);
            hash.AppendData(buffer, 0, read);
            total += read;
            await take(buffer.AsMemory(0, read));
        } while (read == ChunkBytes);

        return new FileDigest(name, total, Convert.ToHexStringLower(hash.GetHashAndReset()));
    }
}
