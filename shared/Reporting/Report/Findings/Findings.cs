using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>A result in plain sentences, for the terminal and the head of the report.</summary>
public static class Findings
{
    internal const int MostOfAKind = 5;

    private const int MostStepsNamed = 3;

    public static IEnumerable<string> Of(StudyResult result) =>
        [.. DraftFindings.Of(result), .. ReviewFindings.Of(result), .. BesideDecision(result)];

    /// <summary>False for a review whose tariff has no loadings, and so only meets the claims.</summary>
    public static bool IndicateChange(StudyResult result) => ReviewFindings.NoIndication(result) is null;

    /// <summary>All but the review's, which the report opens with.</summary>
    internal static IEnumerable<string> BesideDecision(StudyResult result) =>
        [
            .. RateBookFindings.Of(result),
            .. DemandFindings.Of(result),
            .. DataFindings.Of(result),
            .. MonitoringSection.FindingsOf(result.Monitoring),
            .. ProjectionFindings.Of(result),
            .. PremiumFindings.Of(result),
            .. ProtectedSection.FindingsOf(result.Tariff?.Protected),
            .. ModelFindings.Of(result),
            .. FrequencyFindings.Of(result),
            .. ClaimSizeSection.FindingsOf(result.ClaimSizes, result.Currency),
            .. ExperienceFindings.Of(result),
            .. ReinsuranceFindings.Of(result),
            .. BonusMalusFindings.Of(result),
        ];

    /// <summary>
    /// The warnings, each once, with the steps that raised it. Those that may change a price come first.
    /// </summary>
    public static IEnumerable<(string Steps, Common.V1.Warning Warning)> Warnings(StudyResult result) =>
        [.. Warnings(result, WarningRank.MayChangePrice), .. Warnings(result, WarningRank.TechnicalNote)];

    /// <summary>Those of one rank. A warning that several steps raise has the highest of their ranks.</summary>
    internal static IEnumerable<(string Steps, Common.V1.Warning Warning)> Warnings(
        StudyResult result,
        WarningRank rank
    ) =>
        result
            .Warnings.GroupBy(entry => entry.Warning.Message)
            .Where(same => same.Min(entry => WarningRanks.Of(entry, result)) == rank)
            .OrderBy(same => WarningCatalogue.Of(same.First().Warning.Code).Place)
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
