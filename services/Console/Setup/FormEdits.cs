namespace Ratewright.WebConsole;

/// <summary>Writes what was changed in the forms into the study file, and leaves the rest of its text alone.</summary>
/// <remarks>A field counts as changed if it differs from what the text, as it was sent, shows in it.</remarks>
internal sealed class FormEdits(SentForm form, Limits limits)
{
    /// <summary>These sections ask for their analysis even when they are empty.</summary>
    private static readonly string[] Kept = ["tariff", "large_losses.tail"];

    private readonly List<Remark> _refusals = [];
    private readonly Dictionary<string, string> _unapplied = [];

    public static string SettingField(string path) => $"set:{path}";

    public static string RemovalField(string path) => $"remove:{path}";

    public static string RoleField(int column) => $"role:{column}";

    public static string SettledField(int line) => $"settled:{line}";

    /// <summary>What cannot be applied comes back as it was typed, with a remark.</summary>
    public StudyEditor ApplyTo(StudyEditor editor)
    {
        var shown = new StudyDocument(editor.Text ?? "", limits);
        var study = new StudyDocument(WithoutSettledMarks(shown.Text), limits);
        var changes = SetupForm
            .Sections.SelectMany(section => section.FieldsOn(shown))
            .Select(entry => (entry.Path, entry.Field, Typed: form.Find(SettingField(entry.Path))?.Trim()))
            .Where(entry => entry.Typed is not null && entry.Typed != ShownIn(entry.Field, shown.Values(entry.Path)))
            .ToArray();
        foreach (var (path, field, typed) in changes.Where(change => change.Typed!.Length > 0))
            study = Set(study, path, field, typed!);

        string[] emptied = [.. changes.Where(change => change.Typed!.Length == 0).Select(change => change.Path)];
        if (_refusals.Count > 0)
        {
            // A removal would move the rows whose fields come back, so it waits with them.
            foreach (string path in emptied)
                _unapplied[SettingField(path)] = "";
            foreach (string path in RemovedRows(shown))
                _unapplied[RemovalField(path)] = "on";
            KeepRoles(editor.Columns);
        }
        else
        {
            study = Remove(study, shown, emptied);
            study = SetRoles(study, shown, editor.Columns);
        }

        return editor with
        {
            Text = study.Text,
            Remarks = _refusals,
            Unapplied = _unapplied,
        };
    }

    /// <summary>A browser drops the line breaks of a field's value.</summary>
    private static string ShownIn(FormField field, IReadOnlyList<string> values) =>
        field.Shown(values).ReplaceLineEndings("").Trim();

    private string WithoutSettledMarks(string text)
    {
        string Settled(string line, int place) =>
            form.Find(SettledField(place + 1)) is null ? line : line.Split($"# {Draft.UnsureMark}:")[0].TrimEnd();
        return string.Join('\n', text.Split('\n').Select(Settled));
    }

    private StudyDocument Set(StudyDocument study, string path, FormField field, string typed)
    {
        try
        {
            return study.With(path, field.Yaml(typed));
        }
        catch (InputException refusal)
        {
            _refusals.Add(new Remark(null, $"{path}: {refusal.Reason}", IsError: true) { Key = path });
            _unapplied[SettingField(path)] = typed;
            return study;
        }
    }

    private static IEnumerable<string> RowsOf(StudyDocument shown) =>
        SetupForm
            .Sections.SelectMany(section => section.Lists)
            .SelectMany(list => Enumerable.Range(0, shown.Count(list.Key)).Select(list.PathOf));

    private IEnumerable<string> RemovedRows(StudyDocument shown) =>
        RowsOf(shown).Where(row => form.Find(RemovalField(row)) is not null);

    /// <summary>From the last row up, so that those still to be removed keep their places.</summary>
    private StudyDocument Remove(StudyDocument study, StudyDocument shown, string[] emptied)
    {
        string[] removed = [.. RemovedRows(shown)];
        List<string> left = [.. emptied];
        foreach (string row in RowsOf(shown).Reverse())
        {
            string[] ofRow = [.. left.Where(path => path.StartsWith(row, StringComparison.Ordinal))];
            left.RemoveAll(ofRow.Contains);
            foreach (string path in removed.Contains(row) ? [row] : ofRow)
                study = study.Without(path, Kept);
        }

        return left.Aggregate(study, (shorter, path) => shorter.Without(path, Kept));
    }

    private StudyDocument SetRoles(StudyDocument study, StudyDocument shown, IReadOnlyList<StudyColumn> columns)
    {
        var changes = columns
            .Select(
                (column, place) =>
                    (Column: column, From: ColumnRoles.RoleOf(column, shown), To: form.Find(RoleField(place)))
            )
            .Where(change => change.To is not null && change.To != change.From)
            .Select(change => (change.Column, change.From, change.To!));
        try
        {
            return ColumnRoles.Change(study, [.. changes]);
        }
        catch (InputException refusal)
        {
            _refusals.Add(new Remark(null, refusal.Message, IsError: true));
            KeepRoles(columns);
            return study;
        }
    }

    private void KeepRoles(IReadOnlyList<StudyColumn> columns)
    {
        foreach (string field in Enumerable.Range(0, columns.Count).Select(RoleField))
        {
            if (form.Find(field) is { } role)
                _unapplied[field] = role;
        }
    }
}
