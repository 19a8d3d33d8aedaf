namespace Ratewright.StudyFiles;

/// <summary>A study file as it is written, with each guess noted beside its line.</summary>
/// <remarks>
/// A key that is only offered has no space after its #, so that deleting the # leaves it rightly indented. A line of
/// prose opens with ##, and so stays a comment.
/// </remarks>
internal sealed class DraftText
{
    public const string NoteMark = "##";

    private readonly List<string> _lines = [];
    private readonly List<Guess> _guesses = [];
    private readonly List<DraftColumn> _columns = [];

    /// <summary>One name, or a list of several.</summary>
    public static string NamesOf(IReadOnlyList<ColumnProfile> columns) =>
        columns is [var only]
            ? YamlText.Scalar(only.Name)
            : YamlText.List(columns.Select(column => YamlText.Scalar(column.Name)));

    public void Lines(params string[] lines) => _lines.AddRange(lines);

    public void Note(string prose) => Lines($"{NoteMark} {YamlText.OneLine(prose)}");

    /// <summary>Says that no column was found for one of a table's keys.</summary>
    public void Lack(string key, Verdict verdict) =>
        Guess($"    {NoteMark} Add {key} here if a column holds it", key, [], verdict);

    /// <summary>Adds a line that states a guess, with the reason as its comment.</summary>
    public void Guess(string line, string key, IEnumerable<ColumnProfile> columns, Verdict verdict)
    {
        string reason = YamlText.OneLine(verdict.Reason);
        string comment = verdict.IsUnsure ? $"{Draft.UnsureMark}: {reason}" : reason;
        _lines.Add(comment.Length > 0 ? $"{line}  # {comment}" : line);
        string names = string.Join(", ", columns.Select(column => column.Name));
        _guesses.Add(new Guess(_lines.Count, key, names, reason, verdict.IsUnsure));
    }

    /// <summary>Names a column under a table's key. It writes nothing without a choice.</summary>
    public void Role(string key, Choice? choice, string indent = "    ")
    {
        if (choice is not null)
            Guess($"{indent}{key}: {NamesOf([choice.Column])}", key, [choice.Column], choice.Verdict);
    }

    /// <inheritdoc cref="Role(string, Choice?, string)"/>
    public void Role(string key, Choices? choices)
    {
        if (choices is not null)
            Guess($"    {key}: {NamesOf(choices.Columns)}", key, choices.Columns, choices.Verdict);
    }

    public void File(TableProfile table, string indent = "    ")
    {
        Lines($"{indent}file: {YamlText.Scalar(table.Source.Path)}");
        var format = table.Source.Format.Select(entry => (entry.Key, YamlText.Scalar(entry.Value))).ToArray();
        if (format.Length > 0)
            Lines($"{indent}format: {YamlText.Mapping(format)}");
    }

    /// <summary>Ends the account of a table's columns, with those that have no role.</summary>
    public void LeftOut(TableProfile table)
    {
        int place = _columns is [.., var last] ? last.Place + 1 : 0;
        _columns.AddRange(table.Columns.Select(column => ColumnSummary.Of(table, place, column)));
        if (!table.LeftOut.Any())
            return;
        Lines("");
        Note($"Left out of {table.Name}");
        foreach (var (column, verdict) in table.LeftOut)
            Guess($"{NoteMark}   {NamesOf([column])}", StudyFiles.Guess.LeftOut, [column], verdict);
    }

    public Draft ToDraft() => new(string.Join('\n', _lines) + "\n", _guesses) { Columns = _columns };
}
