namespace Ratewright.StudyFiles;

/// <summary>
/// The files of this computer. Only the command line uses it: a server never opens a path that a caller names.
/// </summary>
/// <param name="folder">Where relative paths start; empty for the current folder.</param>
public sealed class DiskFiles(string folder) : FileSource
{
    protected override SourceFile? FileAt(string path)
    {
        string located = Describe(path);
        if (!File.Exists(located))
            return null;
        string name = path.Replace(Path.DirectorySeparatorChar, '/');
        return new SourceFile(name, new FileInfo(located).Length, () => StudyFile.Open(located));
    }

    protected override IEnumerable<string>? EntriesOf(string path)
    {
        string located = Describe(path);
        var directory = new DirectoryInfo(located.Length > 0 ? located : ".");
        return directory.Exists ? directory.EnumerateFileSystemInfos().Select(entry => entry.Name) : null;
    }

    protected override string Describe(string path) => Path.Combine(folder, path);
}
