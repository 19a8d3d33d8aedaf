namespace Ratewright.WebConsole;

/// <summary>Stands in for files that were not sent, so that a study's text can be read without them.</summary>
/// <param name="sent">These are found as they are.</param>
internal sealed class AbsentFiles(IReadOnlyList<SourceFile> sent) : FileSource
{
    protected override SourceFile FileAt(string path) =>
        sent.FirstOrDefault(file => file.Name == path)
        ?? new SourceFile(path, 0, () => throw new InputException("", $"{path}: choose this file above"));

    protected override IEnumerable<string>? EntriesOf(string path) => null;

    protected override string Describe(string path) => path;
}
