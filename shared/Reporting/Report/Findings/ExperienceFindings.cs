using Ratewright.Experience.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of experience rating, in plain sentences.</summary>
internal static class ExperienceFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        if (result.Experience is not { } part)
            yield break;
        // Counts that only say whether a policy claimed hide the repeated claims that experience rating rests on.
        if (result.DataQuality is not { CountsAreIndicator: true })
        {
            foreach (var scale in part.Scales?.Tables.Take(Findings.MostOfAKind) ?? [])
                yield return Discounts(scale);
            if (part.Panel is { BackTest.Count: > 0 } panel)
                yield return BestRule(panel);
        }

        if (part.Credibility is { } blend)
            yield return Credibilities(blend);
    }

    private static string Discounts(Scale scale)
    {
        var clean = scale.Cells.Last(cell => cell.Claims == 0);
        string earn = clean.Years == 1 ? "earns" : "earn";
        string discount =
            $"Under the {Words.Rule(scale.Rule)} rule, {Count(clean.Years, "claim-free year")} {earn} a discount of "
            + $"{Percent(1 - clean.Relativity)}";
        if (scale.Cells.FirstOrDefault(cell => cell is { Years: 1, Claims: 1 }) is not { } claim)
            return $"{discount}.";
        string change = Change(claim.Relativity - 1);
        return $"{discount}, and a claim in the first year changes the premium by {change}.";
    }

    private static string BestRule(PanelAnalysis panel)
    {
        var best = panel.BackTest[0];
        string verdict =
            best.Rule == "none"
                ? "no rule predicts better than the a priori frequency"
                : $"the {Words.Rule(best.Rule)} rule predicts best, with {Percent(best.Improvement)} less deviance "
                    + "than no experience rating";
        return $"In the back-test on {panel.BackTestPeriod}, {verdict}.";
    }

    private static string Credibilities(Credibility blend)
    {
        double lowest = blend.Groups.Min(group => group.Credibility);
        double highest = blend.Groups.Max(group => group.Credibility);
        string parents = blend.Parents.Count > 0 ? $" within their {Count(blend.Parents.Count, "parent")}" : "";
        return $"The {Count(blend.Groups.Count, "group")}{parents} have credibility from {Percent(lowest)} to "
            + $"{Percent(highest)}, around a collective mean of {Number(blend.CollectiveMean)}.";
    }
}
