namespace Ratewright.StudyFiles;

/// <summary>A fault in a study file's text, or in a file that it names.</summary>
/// <param name="line">Counted from 1; null if no one line is at fault.</param>
public sealed class StudyFileException(int? line, string reason)
    : Exception(line is null ? reason : $"line {line}: {reason}")
{
    public int? Line { get; } = line;

    public string Reason { get; } = reason;

    /// <summary>The key at fault, such as <c>tariff.loadings.expenses</c>; empty if it is not known.</summary>
    public string Key { get; init; } = "";
}
