using Ratewright.Studies.V1;

namespace Ratewright.StudyFiles;

/// <summary>A service names the fields of its own request. These are the study file's keys for them.</summary>
public static class StepKeys
{
    /// <returns>The section alone if the failure names no field; empty for a step that has no section.</returns>
    public static string Of(StepFailure failure)
    {
        string field = failure.Field;
        string first = field.Split('.', '[')[0];
        string within = first is "settings" or "portfolio_id" ? field[first.Length..].TrimStart('.') : field;
        if (first == "factors" && failure.Step != "rate-book")
            return field;
        if (first == "review")
            return $"tariff.{field}";

        string section = failure.Step.Split('/') switch
        {
            ["tariff", "model" or "fold" or "comparison" or "frequency", ..] => "tariff.models",
            ["tariff", "quote", ..] => "tariff.quotes",
            ["tariff", "protected"] => "protected",
            [var area, ..] => area.Replace('-', '_'),
            _ => "",
        };
        if (StudySpec.Descriptor.FindFieldByName(section.Split('.')[0]) is null)
            return "";
        bool isInList = section is "tariff.models" or "tariff.quotes" or "protected";
        return isInList || within.Length == 0 || first == section
            ? KeyOrSection(field, section)
            : $"{section}.{within}";
    }

    /// <summary>An upload's errors name their fields from the portfolio down.</summary>
    public static string OfUpload(string field) =>
        field.Split('.')[0] is "policies" or "claims" or "valuation_date" or "observed_from" or "basis"
            ? $"portfolio.{field}"
            : field;

    private static string KeyOrSection(string field, string section) =>
        field.StartsWith(section, StringComparison.Ordinal) ? field : section;
}
