using System.Text.Json;

namespace Ratewright.WebConsole;

/// <summary>A remark on the study file.</summary>
/// <param name="Line">From 1; null if it concerns no one line.</param>
public sealed record Remark(int? Line, string Text, bool IsError)
{
    /// <summary>The key that it concerns; empty if that is not known.</summary>
    public string Key { get; init; } = "";
}

/// <summary>A study that is being set up. The form carries all of it, since the console keeps nothing.</summary>
/// <param name="Text">The study file; null until there is a draft.</param>
/// <param name="EarlierId">The study that is being run again; else empty.</param>
public sealed record StudyEditor(string? Text, string EarlierId)
{
    public IReadOnlyList<Remark> Remarks { get; init; } = [];

    /// <summary>Those of the chosen files or of the earlier study, as far as they are known.</summary>
    public IReadOnlyList<StudyColumn> Columns { get; init; } = [];

    /// <summary>The study file is shown as text, and not as forms.</summary>
    public bool ShowsText { get; init; }

    /// <summary>The visitor has changed it, so it is not replaced or left without a question.</summary>
    public bool IsEdited { get; init; }

    /// <summary>The hash of the chosen study file that the text began as; else empty.</summary>
    public string LoadedHash { get; init; } = "";

    /// <summary>What was typed into the forms and is not in the text, by field.</summary>
    public IReadOnlyDictionary<string, string> Unapplied { get; init; } = new Dictionary<string, string>();

    /// <summary>What the forms show; null while the text is shown.</summary>
    public StudyDocument? Document { get; init; }

    public string ColumnsField => JsonSerializer.Serialize(Columns);

    /// <summary>
    /// The guesses still marked as unsure. They are read from the text, so they stay with their lines through edits.
    /// </summary>
    public IEnumerable<Remark> Doubts()
    {
        foreach (var (place, line) in (Text ?? "").Split('\n').Index())
        {
            if (line.Split($"# {Draft.UnsureMark}:", 2, StringSplitOptions.TrimEntries) is [var guess, var reason])
                yield return new Remark(place + 1, $"{guess.TrimStart('#', '-', ' ')} ({reason})", IsError: false);
        }
    }

    internal static StudyEditor Of(SentForm form) =>
        new(form.Find("text"), form["from"])
        {
            Columns = ColumnsIn(form["columns"]),
            ShowsText = form["view"] != "forms",
            IsEdited = form["edited"].Length > 0,
            LoadedHash = form["loaded"],
        };

    private static StudyColumn[] ColumnsIn(string field)
    {
        try
        {
            return field.Length > 0 ? JsonSerializer.Deserialize<StudyColumn[]>(field) ?? [] : [];
        }
        catch (JsonException)
        {
            throw new InputException("columns", "cannot be read");
        }
    }
}
