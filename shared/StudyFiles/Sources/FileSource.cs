using System.IO.Enumeration;

namespace Ratewright.StudyFiles;

/// <summary>
/// Where the files that a study names are looked for. A name is that of a file or a folder, or a pattern.
/// </summary>
public abstract class FileSource
{
    private const string AnyFolders = "**";
    private const int DeepestFolder = 16;

    // What Windows leaves in a folder. IsClutter knows Spark's markers, Office's locks and hidden files by their start.
    private static readonly string[] Clutter = ["Thumbs.db", "desktop.ini"];

    /// <summary>
    /// The one file of a name, or the files in and below a folder, or those that match a pattern, in order of name.
    /// </summary>
    /// <exception cref="InputException">There is none.</exception>
    public IReadOnlyList<SourceFile> Find(string name)
    {
        // A file whose own name has a backslash or a star comes first.
        string path = name.Replace('\\', '/');
        if ((FileAt(name) ?? FileAt(path)) is { } single)
            return [single];

        bool isFolder = IsFolder(path);
        if (!isFolder && !HasWildcard(path))
            throw new InputException("", $"there is no file {Describe(path)}");

        string root = path.StartsWith('/') ? "/" : "";
        string[] steps = path.Split('/', StringSplitOptions.RemoveEmptyEntries);
        var found = isFolder ? FilesBelow(path, depth: 0) : Matches(root, steps, depth: 0);
        SourceFile[] files = [.. found.DistinctBy(file => file.Name).OrderBy(file => file.Name, Level.Order)];
        string absence = isFolder ? "there is no file in the folder" : "no file matches";
        Require.That(files.Length > 0, "", $"{absence} {Describe(path)}");
        return Array.ConvertAll(files, file => file with { IsPart = true });
    }

    internal bool IsFolder(string name) => EntriesOf(name.Replace('\\', '/')) is not null;

    /// <returns>Null if the path names no file.</returns>
    protected abstract SourceFile? FileAt(string path);

    /// <summary>
    /// The names of the files and folders in a folder, which is the source's own if the path is empty.
    /// </summary>
    /// <returns>Null if the path names no folder.</returns>
    protected abstract IEnumerable<string>? EntriesOf(string path);

    /// <summary>A path as a message shows it.</summary>
    protected abstract string Describe(string path);

    private static bool HasWildcard(string path) => path.AsSpan().ContainsAny('*', '?');

    private static string Join(string folder, string name) =>
        folder.Length == 0 || folder.EndsWith('/') ? folder + name : $"{folder}/{name}";

    private static bool IsClutter(string name) =>
        name.StartsWith('.')
        || name.StartsWith('_')
        || name.StartsWith("~$", StringComparison.Ordinal)
        || Clutter.Contains(name, StringComparer.OrdinalIgnoreCase);

    private IEnumerable<string> DataEntriesOf(string folder, int depth)
    {
        Require.That(depth <= DeepestFolder, "", $"{Describe(folder)} is over {DeepestFolder} folders deep");
        string[] names = [.. EntriesOf(folder) ?? []];
        Require.That(
            !names.Contains("_delta_log"),
            "",
            $"{Describe(folder)} is a Delta Lake table, whose files also hold deleted and replaced rows; "
                + "export it as plain Parquet"
        );
        return names.Where(name => !IsClutter(name));
    }

    private IEnumerable<SourceFile> FilesBelow(string path, int depth)
    {
        if (FileAt(path) is { } file)
            return [file];
        return DataEntriesOf(path, depth).SelectMany(name => FilesBelow(Join(path, name), depth + 1));
    }

    /// <summary>
    /// The files that the remaining steps of a pattern lead to. A folder that matches gives all its files.
    /// </summary>
    private IEnumerable<SourceFile> Matches(string path, string[] steps, int depth)
    {
        if (steps.Length == 0)
            return FilesBelow(path, depth);

        string step = steps[0];
        string[] rest = steps[1..];
        if (!HasWildcard(step))
            return Matches(Join(path, step), rest, depth);

        var names = DataEntriesOf(path, depth);
        if (step == AnyFolders)
        {
            var deeper = names.SelectMany(name => Matches(Join(path, name), steps, depth + 1));
            return Matches(path, rest, depth).Concat(deeper);
        }

        return names
            .Where(name => FileSystemName.MatchesSimpleExpression(step, name, ignoreCase: true))
            .SelectMany(name => Matches(Join(path, name), rest, depth + 1));
    }
}
