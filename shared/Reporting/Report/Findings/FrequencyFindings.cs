using Ratewright.Frequency.V1;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>What a result says of the claim counts, in plain sentences.</summary>
internal static class FrequencyFindings
{
    // A distribution whose chi-square test has a smaller p-value fails it.
    private const double TestLevel = 0.05;

    public static IEnumerable<string> Of(StudyResult result)
    {
        if (result.Frequency is not { } part)
            return [];
        List<string> findings = [];
        if (part.Portfolio is { Claims: > 0 } && result.DataQuality is not { CountsAreIndicator: true })
            findings.Add(BestFit("the portfolio", part.Portfolio.Laws[0]));
        foreach (var table in part.Tables.Where(table => table.Claims > 0))
            findings.Add(BestFit($"'{table.Name}'", table.Laws[0]));
        return findings.Take(Findings.MostOfAKind);
    }

    private static string BestFit(string source, CountLawFit best)
    {
        string finding = $"The claim counts of {source} are best fitted by the {Words.Of(best.Law)} distribution";
        if (best.ChiSquare is not { PValue: < TestLevel } test)
            return $"{finding}.";
        string pValue = test.PValue < 0.001 ? "p < 0.001" : $"p = {test.PValue:F3}";
        return $"{finding}, but even that fails the chi-square test ({pValue}): "
            + "compare its expected counts with the observed ones.";
    }
}
