namespace Ratewright.StudyFiles;

/// <summary>A table to draft a study from.</summary>
/// <param name="Path">As the study file will name it: a file, a folder or a pattern.</param>
/// <param name="Files">The files that the path stands for.</param>
public sealed record DraftTable(string Path, IReadOnlyList<SourceFile> Files)
{
    /// <summary>The <c>format</c> keys to read it with, which the study file will repeat.</summary>
    public IReadOnlyList<(string Key, string Value)> Format { get; init; } = [];
}

/// <summary>A study file guessed from tables.</summary>
/// <param name="Guesses">What was made of each column, in the order of the text's lines.</param>
public sealed record Draft(string Text, IReadOnlyList<Guess> Guesses)
{
    /// <summary>Opens the comment of a guess that a person must settle.</summary>
    public const string UnsureMark = "UNSURE";

    /// <summary>Every column of the tables, for a person to check its role by.</summary>
    public IReadOnlyList<DraftColumn> Columns { get; init; } = [];
}

/// <summary>A column as a person would check it.</summary>
/// <param name="Table">The path by which the study file names its table.</param>
/// <param name="Place">That table's place in the draft, from 0. The policies come first.</param>
/// <param name="Values">What it holds, in words.</param>
/// <param name="IsMeasure">It holds too many different numbers to be rated by level.</param>
public sealed record DraftColumn(string Table, int Place, string Name, string Values, bool IsMeasure);

/// <summary>What a draft makes of a column, and why.</summary>
/// <param name="Line">The draft's line that says so, counted from 1.</param>
/// <param name="Key">
/// The key that names the column, such as <c>exposure</c> or <c>factors</c>; <see cref="LeftOut"/> if none does.
/// </param>
/// <param name="Column">Several are joined by commas. Empty if no column was found for the key.</param>
/// <param name="IsUnsure">The values do not settle it, so a person must.</param>
public sealed record Guess(int Line, string Key, string Column, string Reason, bool IsUnsure)
{
    public const string LeftOut = "left_out";
}
