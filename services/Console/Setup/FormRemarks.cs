using System.Globalization;
using System.Text.RegularExpressions;

namespace Ratewright.WebConsole;

/// <summary>Words errors and warnings for someone who sees the forms, and not the study file's keys.</summary>
internal static partial class FormRemarks
{
    /// <returns>The remark, and the id of the field that it concerns; null if the forms have none.</returns>
    public static (string Text, string? FieldId) InWords(Remark remark, StudyDocument study)
    {
        foreach (var section in SetupForm.Sections)
        {
            foreach (var (path, name, field) in section.FieldsOn(study).Where(entry => entry.Path == remark.Key))
            {
                string reason = KeyName().Replace(ReasonOf(remark), key => key.Value.Replace('_', ' ').Trim('`'));
                if (field.Kind == FieldKind.Percent && reason.StartsWith("must be", StringComparison.Ordinal))
                    reason = InPerCent(reason);
                return ($"{section.Title}, “{name}”: {reason}.", FormEdits.SettingField(path));
            }
        }

        return (remark.Line is { } line ? $"{remark.Text} (line {line} of the study file)" : remark.Text, null);
    }

    /// <summary>A warning, with each key that a form sets called by that field's label.</summary>
    public static string WithLabels(string warning) =>
        KeyWithValue()
            .Replace(warning, mention =>
            {
                var fields = SetupForm.Sections.SelectMany(section => section.Fields);
                if (fields.FirstOrDefault(field => field.Key == mention.Groups["key"].Value) is not { } named)
                    return mention.Value;
                if (mention.Groups["value"] is not { Success: true, Value: var value })
                    return $"“{named.Label}”";
                string? choice = named.Choices.FirstOrDefault(offered => offered.Value == value).Label;
                return choice is null ? mention.Value : $"“{named.Label}” to “{choice}”";
            });

    /// <summary>The text without the field that opens it.</summary>
    private static string ReasonOf(Remark remark) => OpeningField().Replace(remark.Text, "");

    /// <summary>The bounds and examples of a key are ratios, and its field is in per cent.</summary>
    private static string InPerCent(string reason) =>
        Ratio()
            .Replace(reason, ratio =>
                $"{TypedNumber.Write(100 * double.Parse(ratio.Value, CultureInfo.InvariantCulture))}%"
            )
            .Replace("a ratio", "a percentage");

    [GeneratedRegex(@"^[a-z_.\[\]0-9]+: ")]
    private static partial Regex OpeningField();

    [GeneratedRegex(@"(?<!['\w])([a-z]+(_[a-z]+)+\b|`[a-z_]+`)")]
    private static partial Regex KeyName();

    [GeneratedRegex(@"\b(?<key>[a-z_]+(\.[a-z_]+)+)\b(: (?<value>\w+))?")]
    private static partial Regex KeyWithValue();

    [GeneratedRegex(@"(?<![\w.,'])[0-9]+(\.[0-9]+)?(?![\w%]|[.,][0-9])")]
    private static partial Regex Ratio();
}
