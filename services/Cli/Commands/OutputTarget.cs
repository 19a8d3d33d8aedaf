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
        bool isFree = new FileInfo(path) is not { Exists: true, Length: > 0 };
        Require.That(
            isFree || File.ReadLines(path).First().StartsWith(opening, StringComparison.Ordinal),
            option,
            $"{path} exists and holds something other than {kind}, so it is left as it is"
        );
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
    }

    public async Task WriteAsync(Func<Stream, Task> write)
    {
        await using var whole = Spool.Create();
        await write(whole);
        whole.Position = 0;

        // A pipe that is opened for reading too never learns that its reader has gone.
        await using var target = _path is null
            ? Console.OpenStandardOutput()
            : File.Open(_path, FileMode.Create, FileAccess.Write);
        whole.CopyTo(target, 1 << 20);
    }
}
