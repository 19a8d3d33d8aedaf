using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>A result in plain sentences, for the terminal and the head of the report.</summary>
public static class Findings
{
    internal const int MostOfAKind = 5;

    private const int MostStepsNamed = 3;

    public static IEnumerable<string> Of(StudyResult result) =>
        [
            .. DataFindings.Of(result),
            .. PremiumFindings.Of(result),
            .. ModelFindings.Of(result),
            .. FrequencyFindings.Of(result),
            .. ExperienceFindings.Of(result),
            .. ReinsuranceFindings.Of(result),
            .. BonusMalusFindings.Of(result),
        ];

    /// <summary>The warnings, each once, with the steps that raised it.</summary>
    public static IEnumerable<(string Steps, Common.V1.Warning Warning)> Warnings(StudyResult result) =>
        result
            .Warnings.GroupBy(entry => entry.Warning.Message)
            .Select(same => (Steps([.. same]), same.First().Warning));

    /// <summary>A warning's first examples, and its count if they are not all.</summary>
    public static string Examples(Common.V1.Warning warning, int most)
    {
        string[] shown = [.. warning.Examples.Take(most)];
        return string.Join("; ", shown) + (warning.Count > shown.Length ? $"; {warning.Count:N0} in all" : "");
    }

    private static string Steps(StepWarning[] raised)
    {
        string named = string.Join(", ", raised.Take(MostStepsNamed).Select(entry => entry.Step));
        return raised.Length > MostStepsNamed ? $"{named} and more" : named;
    }
}
