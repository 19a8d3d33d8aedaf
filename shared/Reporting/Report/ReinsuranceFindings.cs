using Ratewright.Studies.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of reinsurance, in plain sentences.</summary>
internal static class ReinsuranceFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        var (tower, currency) = (result.Reinsurance?.Tower, result.Currency);
        foreach (var layer in tower?.Layers.Take(Findings.MostOfAKind) ?? [])
        {
            string terms = $"{(layer.HasLimit ? Number(layer.Limit) : "unlimited")} xs {Number(layer.Attachment)}";
            string?[] figures =
            [
                layer.Model is { } model
                    ? $"a modelled cost of {Money(model.PurePremium, currency)} a year{(Math.Abs(model.LoadedPremium - model.PurePremium) > 1e-3 * model.PurePremium ? $" (initial premium {Money(model.LoadedPremium, currency)})" : "")}"
                    : null,
                layer.Experience is { } seen ? $"a burning cost of {Money(seen.BurningCost, currency)}" : null,
            ];
            yield return $"Reinsurance layer '{layer.Name}' ({terms}) has {List(figures.OfType<string>())}.";
        }

        if (tower?.Programme is { Gross: { } gross, Retained: { } retained } programme && tower.Layers.Count > 0)
        {
            yield return $"The layers cut the insurer's 1-in-{1 / (1 - tower.Confidence):N0} year from {Money(gross.ValueAtRisk, "")} to {Money(retained.ValueAtRisk, currency)}"
                + (programme.Margin > 0 ? $", for a margin of {Money(programme.Margin, currency)} a year." : ".");
        }

        foreach (var treaty in result.Reinsurance?.Accumulations.Take(Findings.MostOfAKind) ?? [])
            yield return $"The accumulation cover '{treaty.Name}' costs {Percent(treaty.AppliedRate)} of the original premium.";
        foreach (var total in result.Reinsurance?.Aggregates.Take(Findings.MostOfAKind) ?? [])
            yield return $"A year's claims average {Money(total.Risk.Mean, currency)}, with a value at risk of {Money(total.Risk.ValueAtRisk, currency)}.";
    }
}
