namespace Ratewright.StudyFiles;

/// <summary>A file that a study reads, wherever it is kept.</summary>
/// <param name="Name">Its path as the study file would name it, with forward slashes.</param>
/// <param name="Open">Gives a new, seekable stream from the first byte, which the caller disposes. It may be called again.</param>
public sealed record SourceFile(string Name, long Bytes, Func<Stream> Open)
{
    /// <summary>The name without its folders.</summary>
    public string ShortName => Name[(Name.LastIndexOf('/') + 1)..];
}
