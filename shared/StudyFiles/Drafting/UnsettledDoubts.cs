namespace Ratewright.StudyFiles;

/// <summary>
/// The grave doubts that a draft left in a study file's comments. A person settles one by deleting its comment.
/// </summary>
internal static class UnsettledDoubts
{
    /// <summary>Ends the comment of such a doubt.</summary>
    public const string Mark = "this may change the cost severalfold";

    public static IEnumerable<Warning> In(string studyText)
    {
        foreach (var (index, line) in studyText.Split('\n').Index())
        {
            string[] parts = line.Split($"# {Draft.UnsureMark}:", 2, StringSplitOptions.TrimEntries);
            if (parts is not [var guess, var reason] || !reason.Contains(Mark, StringComparison.Ordinal))
                continue;
            yield return new Warning(
                "draft_unsettled",
                $"The draft was unsure of line {index + 1} of the study file ({guess.TrimStart('#', '-', ' ')}): "
                    + $"{reason}. Check that line, and then delete its {Draft.UnsureMark} comment.",
                1,
                []
            );
        }
    }
}
