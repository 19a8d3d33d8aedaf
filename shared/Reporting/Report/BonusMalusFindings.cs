using Ratewright.Studies.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of the bonus-malus systems, in plain sentences.</summary>
internal static class BonusMalusFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        foreach (var system in result.BonusMalus?.Systems.Take(Findings.MostOfAKind) ?? [])
        {
            string settles =
                $"Under {system.System}, an average driver settles at {Percent(system.Driver.MeanLevel)} of the base premium";
            yield return result.BonusMalus!.Hunger.FirstOrDefault(hunger => hunger.System == system.System)?.Summary
                is not { } summary
                ? $"{settles}."
                : $"{settles}. Hunger for bonus hides {Percent(summary.UnreportedShare)} of accidents: the insurer loses {Money(summary.PremiumLoss, result.Currency)} of premium per driver and year, and saves {Money(summary.OwnCost, result.Currency)} in claims.";
        }

        foreach (var advice in result.BonusMalus?.Advice.Take(Findings.MostOfAKind) ?? [])
            yield return $"In state {advice.State}, a claim of {Money(advice.Amount, result.Currency)} is {(advice.Report ? "worth reporting" : "cheaper to pay oneself")}: the threshold is {Money(advice.Threshold, result.Currency)}.";
    }
}
