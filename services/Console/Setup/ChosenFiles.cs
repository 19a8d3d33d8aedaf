using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <summary>The files of the new study's form, under the names by which its study file knows them.</summary>
internal sealed class ChosenFiles
{
    private const int LargestStudyFile = 16 << 20;

    private readonly SentForm _form;
    private readonly DraftTable? _policies;
    private readonly DraftTable? _claims;
    private readonly SourceFile[] _others;

    public ChosenFiles(SentForm form)
    {
        _form = form;
        _others = form.Files("others");
        _policies = Table("policies", taken: _others);
        _claims = Table("claims", taken: [.. _others, .. _policies?.Files ?? []]);
        Require.Distinct(All.Select(file => file.Name), "files");
    }

    public IReadOnlyList<SourceFile> All => [.. _policies?.Files ?? [], .. _claims?.Files ?? [], .. _others];

    public bool HasTables => _policies is not null || _claims is not null;

    /// <returns>Null unless a study file is among the other files.</returns>
    public string? ReadStudyFile()
    {
        var studies = Array.FindAll(_others, IsStudyFile);
        if (studies.Length == 0)
            return null;
        Require.That(studies.Length == 1, "", "choose only one study file");
        Require.That(studies[0].Bytes <= LargestStudyFile, "", $"a study file has at most {LargestStudyFile >> 20} MB");
        using var stream = studies[0].Open();
        byte[] content = new byte[studies[0].Bytes];
        stream.ReadExactly(content);
        return TextFile.Decode(content).ReplaceLineEndings("\n");
    }

    /// <summary>The tables to draft from, each with the way to read it that the form gives.</summary>
    public DraftTable[] Tables()
    {
        Require.That(HasTables, "", "Choose the file of the policies, of the claims, or both.");

        // One workbook may hold both tables.
        var claims = _claims ?? (_form["claims-sheet"].Length > 0 ? _policies : null);
        DraftTable?[] tables = [WithFormat(_policies, "policies-sheet"), WithFormat(claims, "claims-sheet")];
        return [.. tables.OfType<DraftTable>()];
    }

    /// <summary>A study with the chosen policies and claims in place of those that it names.</summary>
    /// <returns>The study, and a sentence for each table that it now reads from another file.</returns>
    public (StudyDocument Study, List<string> Notices) NamedIn(StudyDocument study)
    {
        List<string> notices = [];
        foreach (var (section, table) in new[] { (ColumnRoles.Policies, _policies), (ColumnRoles.Claims, _claims) })
        {
            var named = study.Values($"{section}.file");
            if (table is null || (named is [var only] && Path.GetFileName(only) == table.Path))
                continue;
            study = study.With($"{section}.file", StudyDocument.Scalar(table.Path));
            string former = named.Count > 0 ? $", in place of {string.Join(", ", named)}" : "";
            notices.Add(
                $"The study now reads {string.Join(", ", table.Files.Select(file => file.ShortName))}{former}."
            );
        }

        return (study, notices);
    }

    /// <summary>A warning for each file that was chosen, and that the study does not name.</summary>
    public IEnumerable<StepWarning> UnusedBy(StudyFile study)
    {
        var named = study.Files.Select(file => file.Name);
        foreach (var file in All.Where(file => !IsStudyFile(file)).ExceptBy(named, file => file.Name))
        {
            string message = $"{file.Name} was chosen, but the study does not name it, so it is not used.";
            yield return new StepWarning
            {
                Step = "files",
                Warning = new() { Code = "file_not_used", Message = message },
            };
        }
    }

    private static bool IsStudyFile(SourceFile file) =>
        Path.GetExtension(file.Name).ToLowerInvariant() is ".yaml" or ".yml";

    /// <summary>
    /// One file keeps its name. Several, or one whose name is taken, go in a folder named after their field.
    /// </summary>
    private DraftTable? Table(string field, SourceFile[] taken)
    {
        var files = _form.Files(field);
        if (files.Length == 0)
            return null;
        if (files is [var only] && !taken.Any(other => Level.Equality.Equals(other.Name, only.Name)))
            return new DraftTable(only.Name, files);
        var inFolder = files.Select(file => file with { Name = $"{field}/{file.Name}" });
        return new DraftTable(field, [.. inFolder.OrderBy(file => file.Name, Level.Order)]);
    }

    private DraftTable? WithFormat(DraftTable? table, string sheetField)
    {
        if (table is null)
            return null;
        List<(string Key, string Value)> keys = [];
        if (_form[sheetField].Trim() is { Length: > 0 } sheet)
            keys.Add(("sheet", sheet));
        foreach (
            string line in _form["format"]
                .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        )
        {
            string[] parts = line.Split(':', 2, StringSplitOptions.TrimEntries);
            Require.That(parts.Length == 2, "format", $"write each setting as key: value, not '{line}'");
            keys.Add((parts[0], parts[1].Trim('"', '\'')));
        }

        return table with
        {
            Format = keys,
        };
    }
}
