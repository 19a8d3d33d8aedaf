using Ratewright.Portfolios;

namespace Ratewright.Cli;

/// <summary>A file, or standard output, that gets a command's output whole or not at all.</summary>
internal sealed class OutputTarget
{
    private readonly string? _path;

    /// <param name="path">Null for standard output.</param>
    /// <param name="opening">How this kind of output starts. It may replace an earlier one, and no other file.</param>
    /// <param name="kind">Such as "prices".</param>
    /// <exception cref="InputException">The path names a folder, or a file of another kind.</exception>
    public OutputTarget(string option, string? path, string opening, string kind)
    {
        _path = path;
        if (path is null)
            return;

        Require.That(path.Length > 0 && !Directory.Exists(path), option, "must name a file, and not a folder");

        // A link has a length of its own, and one such as /dev/stdout may lead to a pipe, which must not be read.
        var named = new FileInfo(path);
        var file = named.LinkTarget is null ? named : named.ResolveLinkTarget(returnFinalTarget: true);
        bool isFree = file is not FileInfo { Exists: true, Length: > 0 };
        Require.That(
            isFree || File.ReadLines(path).First().StartsWith(opening, StringComparison.Ordinal),
            option,
            $"{path} exists and holds something other than {kind}, so it is left as it is"
        );
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
    }

    public void Write(Action<Stream> write) =>
        Write(stream =>
        {
            write(stream);
            return true;
        });

    /// <param name="write">Gets an empty stream that can seek.</param>
    public T Write<T>(Func<Stream, T> write) =>
        DraftBeside() is { } draft ? WriteAndRename(draft, write) : SpoolAndCopy(write);

    /// <returns>Null unless the target is a plain file or a new one, in a folder that takes another file.</returns>
    private FileStream? DraftBeside()
    {
        // A pipe or a device has no length, and a link must stay one.
        if (_path is null || new FileInfo(_path) is { LinkTarget: not null } or { Exists: true, Length: 0 })
            return null;
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (File.Exists(_path))
        {
            // A file that may not be written is not replaced, and one that may keeps its permissions.
            File.Open(_path, FileMode.Open, FileAccess.Write).Dispose();
            if (!OperatingSystem.IsWindows())
                options.UnixCreateMode = File.GetUnixFileMode(_path);
        }

        try
        {
            string folder = Path.GetDirectoryName(Path.GetFullPath(_path))!;
            return new FileStream(Path.Combine(folder, $".ratewright-{Guid.NewGuid():N}.part"), options);
        }
        catch (Exception failure) when (failure is UnauthorizedAccessException or IOException)
        {
            return null;
        }
    }

    private T WriteAndRename<T>(FileStream draft, Func<Stream, T> write)
    {
        try
        {
            T outcome;
            using (draft)
                outcome = write(draft);

            // On ext4, a file that replaces another by its name is first written to the disk, which takes as long
            // again.
            File.Delete(_path!);
            File.Move(draft.Name, _path!);
            return outcome;
        }
        finally
        {
            File.Delete(draft.Name);
        }
    }

    private T SpoolAndCopy<T>(Func<Stream, T> write)
    {
        using var whole = Spool.Create();
        var outcome = write(whole);
        whole.Position = 0;

        // A pipe that is opened for reading too never learns that its reader has gone.
        using var target = _path is null
            ? Console.OpenStandardOutput()
            : File.Open(_path, FileMode.Create, FileAccess.Write);
        whole.CopyTo(target, 1 << 20);
        return outcome;
    }
}
