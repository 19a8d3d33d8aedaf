using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>A service names the fields of its own request. These are the study file's keys for them.</summary>
public static class StepKeys
{
    /// <returns>The section alone if the failure names no field; empty for a step that has no section.</returns>
    public static string Of(StepFailure failure)
    {
        string field = failure.Field;
        string firstName = field.Split('.', '[')[0];
        if (firstName == "factors" && failure.Step != "rate-book")
            return field;
        if (firstName == "review")
            return $"tariff.{field}";
        if (SectionOf(failure.Step) is not { } section)
            return "";

        // A request holds its section under `settings`, and a study file has no key for its portfolio's id.
        bool isOfRequestOnly = firstName is "settings" or "portfolio_id";
        string keyInSection = isOfRequestOnly ? field[firstName.Length..].TrimStart('.') : field;
        bool sectionIsList = section is "tariff.models" or "tariff.quotes" or "protected";
        if (!sectionIsList && keyInSection.Length > 0 && firstName != section)
            return $"{section}.{keyInSection}";
        return field.StartsWith(section, StringComparison.Ordinal) ? field : section;
    }

    /// <summary>An upload's errors name their fields from the portfolio down.</summary>
    public static string OfUpload(string field) =>
        field.Split('.')[0] is "policies" or "claims" or "valuation_date" or "observed_from" or "basis"
            ? $"portfolio.{field}"
            : field;

    /// <returns>Null if no section of a study file asks for the step.</returns>
    private static string? SectionOf(string step)
    {
        string section = step.Split('/') switch
        {
            ["tariff", "model" or "fold" or "comparison" or "frequency", ..] => "tariff.models",
            ["tariff", "quote", ..] => "tariff.quotes",
            ["tariff", "protected"] => "protected",
            [var area, ..] => area.Replace('-', '_'),
            _ => "",
        };
        string topLevelKey = section.Split('.')[0];
        return StudySpec.Descriptor.FindFieldByName(topLevelKey) is null ? null : section;
    }
}
