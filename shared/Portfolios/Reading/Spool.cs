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
}
