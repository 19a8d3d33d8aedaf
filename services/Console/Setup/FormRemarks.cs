using System.Text.RegularExpressions;

namespace Ratewright.WebConsole;

/// <summary>Words an error for someone who sees the forms, and not the study file's keys.</summary>
internal static partial class FormRemarks
{
    public static string InWords(Remark remark, StudyDocument study)
    {
        foreach (var section in SetupForm.Sections)
        {
            foreach (var (_, name, field) in section.FieldsOn(study).Where(entry => entry.Path == remark.Key))
            {
                string reason = KeyName().Replace(ReasonOf(remark), key => key.Value.Replace('_', ' ').Trim('`'));
                bool quotesRatio = field.Kind == FieldKind.Percent && reason.Contains("0.", StringComparison.Ordinal);
                string scale = quotesRatio ? ". Those figures are ratios: 0.15 is the form's 15%" : "";
                return $"{section.Title}, “{name}”: {reason}{scale}.";
            }
        }

        return remark.Line is { } line ? $"{remark.Text} (line {line} of the study file)" : remark.Text;
    }

    /// <summary>The text without the field that opens it.</summary>
    private static string ReasonOf(Remark remark) => OpeningField().Replace(remark.Text, "");

    [GeneratedRegex(@"^[a-z_.\[\]0-9]+: ")]
    private static partial Regex OpeningField();

    [GeneratedRegex(@"(?<!['\w])([a-z]+(_[a-z]+)+\b|`[a-z_]+`)")]
    private static partial Regex KeyName();
}
