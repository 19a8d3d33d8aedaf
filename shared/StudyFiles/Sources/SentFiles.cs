namespace Ratewright.StudyFiles;

/// <summary>The files that came with a study file, as from a browser. No name reaches anything else.</summary>
public sealed class SentFiles(IEnumerable<SourceFile> files) : FileSource
{
    private const int MostNamesShown = 10;

    private readonly SourceFile[] _files = [.. files];

    /// <remarks>A browser sends no folders, so a bare name also finds the one file so named in a folder.</remarks>
    protected override SourceFile? FileAt(string path)
    {
        string name = Plain(path);
        if (Array.Find(_files, file => file.Name == name) is { } exact)
            return exact;
        return Array.FindAll(_files, file => file.ShortName == name) is [var only] ? only : null;
    }

    protected override IEnumerable<string>? EntriesOf(string path)
    {
        string folder = Plain(path);
        string prefix = folder.Length == 0 || folder.EndsWith('/') ? folder : $"{folder}/";
        var inside = _files.Where(file => file.Name.StartsWith(prefix, StringComparison.Ordinal));
        string[] names = [.. inside.Select(file => file.Name[prefix.Length..].Split('/')[0]).Distinct()];
        return names.Length > 0 ? names : null;
    }

    protected override string Describe(string path)
    {
        if (_files.Length == 0)
            return $"{path}: no file was sent with the study";
        string names = string.Join(", ", _files.Take(MostNamesShown).Select(file => file.Name));
        string more = _files.Length > MostNamesShown ? ", …" : "";
        return $"{path} among those sent with the study ({names}{more})";
    }

    /// <summary>The path without its steps that go nowhere, as in <c>./policies.csv</c>.</summary>
    private static string Plain(string path) => string.Join('/', path.Split('/').Where(step => step != "."));
}
