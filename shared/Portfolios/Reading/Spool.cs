namespace Ratewright.Portfolios;

/// <summary>Scratch files that outlive neither their stream nor their process.</summary>
public static class Spool
{
    public static FileStream Create()
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            BufferSize = 1 << 16,
        };
        if (OperatingSystem.IsWindows())
            options.Options = FileOptions.DeleteOnClose;
        else
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var stream = new FileStream(Path.Combine(Path.GetTempPath(), $"ratewright-{Guid.NewGuid():N}"), options);

        // An open file with no name is freed even if the process is killed.
        if (!OperatingSystem.IsWindows())
            File.Delete(stream.Name);
        return stream;
    }

    /// <summary>A file that lies in a spool among others. Opening it copies it to a spool of its own.</summary>
    public static TablePart Part(string name, Stream spool, long start, long end) =>
        new(name, () => Copy(spool, start, end));

    private static FileStream Copy(Stream source, long start, long end)
    {
        var copy = Create();
        var buffer = new byte[1 << 16];
        source.Position = start;
        for (long left = end - start; left > 0; left -= buffer.Length)
        {
            var block = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            source.ReadExactly(block);
            copy.Write(block);
        }

        return copy;
    }
}
