using System.IO.Compression;
using Ratewright.Portfolios;

namespace Ratewright.Tests;

/// <summary>Archives, made in memory.</summary>
internal static class Packed
{
    public static TableFile Zip(params (string Name, string Text)[] entries)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var (name, text) in entries)
            {
                using var entry = new StreamWriter(archive.CreateEntry(name, CompressionLevel.SmallestSize).Open());
                entry.Write(text);
            }
        }

        return new TableFile(bytes);
    }

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Fastest))
            stream.Write(bytes);
        return packed.ToArray();
    }
}
