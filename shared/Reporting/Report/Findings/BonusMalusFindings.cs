using Ratewright.BonusMalus.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of the bonus-malus systems, in plain sentences.</summary>
internal static class BonusMalusFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        if (result.BonusMalus is not { } part)
            yield break;
        if (part.Design is { } design)
        {
            yield return BestScale(design);
            if (design.Candidates[0].IgnoringHunger is { } naive)
                yield return IgnoringHunger(naive);
        }

        foreach (var system in part.Systems.Take(Findings.MostOfAKind))
        {
            var hunger = part.Hunger.FirstOrDefault(hunger => hunger.System == system.System);
            yield return hunger is null
                ? LongRun(system)
                : $"{LongRun(system)} {Cost(hunger.Summary, result.Currency)}";
        }

        foreach (var advice in part.Advice.Take(Findings.MostOfAKind))
            yield return Advice(advice, result.Currency);
    }

    private static string BestScale(ScaleDesign design)
    {
        var best = design.Candidates[0];
        string subject =
            design.Candidates.Count == 1 ? "The scale designed" : $"The best of {design.Candidates.Count} scales";
        string hidden = best.HasUnreportedShare
            ? $", and {Percent(best.UnreportedShare)} of accidents go unreported"
            : "";
        return $"{subject} has {best.Classes} classes and moves a driver {best.Up} up for each claim, with premium "
            + $"levels from {Percent(best.Levels[0])} to {Percent(best.Levels[^1])} and entry in class "
            + $"{best.EntryClass}. {Capital(ScaleDesignSection.Horizon(design))}, its mean squared error is "
            + $"{Number(best.MeanSquaredError, 3)}, against {Number(design.ErrorWithoutScale, 3)} without a "
            + $"scale{hidden}.";
    }

    private static string IgnoringHunger(NaiveDesign naive) =>
        $"A design that ignores hunger for bonus would expect an error of {Number(naive.PromisedError, 3)} but achieve "
        + $"{Number(naive.MeanSquaredError, 3)}: {Percent(naive.UnreportedShare)} of accidents would go "
        + $"unreported, and {Percent(naive.MeanLevel)} of the planned premium would be collected.";

    private static string LongRun(SystemAnalysis system) =>
        $"Under {system.System}, an average driver settles at {Percent(system.Driver.MeanLevel)} of the base premium.";

    private static string Cost(HungerSummary hunger, string currency) =>
        $"Hunger for bonus leaves {Percent(hunger.UnreportedShare)} of accidents unreported: the insurer loses "
        + $"{Money(hunger.PremiumLoss, currency)} of premium per driver and year, "
        + $"and saves {Money(hunger.OwnCost, currency)} in claims.";

    private static string Advice(ClaimAdvice advice, string currency)
    {
        string verdict = advice.Report ? "worth reporting" : "cheaper for the driver to pay";
        return $"In state {advice.State}, a claim of {Money(advice.Amount, currency)} is {verdict}: "
            + $"the break-even amount is {Money(advice.Threshold, currency)}.";
    }
}
