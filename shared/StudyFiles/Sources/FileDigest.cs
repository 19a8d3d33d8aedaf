using System.Security.Cryptography;

namespace Ratewright.StudyFiles;

/// <summary>The size and hash of the very bytes that a study was given.</summary>
/// <param name="Sha256">In lower-case hexadecimal.</param>
public sealed record FileDigest(string Name, long Bytes, string Sha256)
{
    internal static FileDigest Of(string name, ReadOnlySpan<byte> content) =>
        new(name, content.Length, Convert.ToHexStringLower(SHA256.HashData(content)));
}
