namespace Ratewright.StudyFiles;

/// <summary>A file that a study reads, wherever it is kept.</summary>
/// <param name="Name">Its path as the study file would name it, with forward slashes.</param>
/// <param name="Open">
/// Gives a new, seekable stream from the first byte, which the caller disposes. It may be called again.
/// </param>
public sealed record SourceFile(string Name, long Bytes, Func<Stream> Open)
{
    /// <summary>The name without its folders.</summary>
    public string ShortName => Name[(Name.LastIndexOf('/') + 1)..];

    /// <summary>It was found in a folder or by a pattern.</summary>
    internal bool IsPart { get; init; }

    /// <summary>
    /// Whether a table's reader needs these files' paths: to tell them apart, or for a folder such as <c>year=2023</c>.
    /// </summary>
    internal static bool NeedNames(IReadOnlyList<SourceFile> files) =>
        files.Count > 1 || files.Any(file => file.IsPart);
}
