using Ratewright.Studies.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of experience rating, in plain sentences.</summary>
internal static class ExperienceFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        foreach (var scale in result.Experience?.Scales?.Tables.Take(Findings.MostOfAKind) ?? [])
        {
            var (clean, claim) = (
                scale.Cells.Last(cell => cell.Claims == 0),
                scale.Cells.FirstOrDefault(cell => cell is { Years: 1, Claims: 1 })
            );
            yield return $"Under the {Rule(scale.Rule)} rule, {Count(clean.Years, "clean year")} {(clean.Years == 1 ? "earns" : "earn")} a discount of {Percent(1 - clean.Relativity)}"
                + (
                    claim is null
                        ? "."
                        : $", and a claim in the first year changes the premium by {(claim.Relativity >= 1 ? "+" : "")}{Percent(claim.Relativity - 1)}."
                );
        }

        if (result.Experience?.Panel is { BackTest: [var best, ..] } panel)
        {
            yield return best.Rule == "none"
                ? $"In the back-test on {panel.BackTestPeriod}, no rule beats leaving experience out."
                : $"In the back-test on {panel.BackTestPeriod}, the {Rule(best.Rule)} rule predicts best, with {Percent(best.Improvement)} less deviance than no experience rating.";
        }

        if (result.Experience?.Credibility is { } blend)
            yield return $"The {Count(blend.Groups.Count, "group")} earn credibility of {Percent(blend.Groups.Min(group => group.Credibility))} to {Percent(blend.Groups.Max(group => group.Credibility))}, around a collective mean of {Number(blend.CollectiveMean)}.";
    }
}
