using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of the premium, in plain sentences.</summary>
internal static class PremiumFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        string currency = result.Currency;
        if (result.Tariff?.Loaded is { } loaded)
        {
            var parts = loaded.BuildUp.Select(part =>
                $"{(part.Amount < 0 ? "less " : "")}{Money(Math.Abs(part.Amount), "")} for {(part.Kind == StepKind.Base ? "claims" : Words.Of(part.Kind))}"
            );
            yield return loaded.BuildUp.Count == 1
                ? $"The average pure premium is {Money(loaded.MeanPremium, currency)} a year, before any loading."
                : $"The average premium is {Money(loaded.MeanPremium, currency)} a year: {List(parts)}. The pure premium is {Money(loaded.MeanPurePremium, currency)}.";
        }

        if (result.LargeLosses is { Excess: > 0 } large)
            yield return $"Capping {Count(large.CappedClaims, "large claim")} takes {Percent(large.Excess / large.TotalCost)} of the cost out of the models, and spreads it over all policies.";
        else if (result.LargeLosses?.Tail is { } tail)
            yield return $"The {Count(tail.Claims, "claim")} above {Money(tail.Threshold, currency)} follow a generalised Pareto tail of shape {Number(tail.Shape, 2)}.";
        if (result.Tariff?.Comparison is { Models: [var best, var next, ..] })
        {
            double lead = best.HasCostDeviance
                ? 1 - best.CostDeviance / next.CostDeviance
                : 1 - best.FrequencyDeviance / next.FrequencyDeviance;
            yield return $"On held-out policies, the model '{best.Model}' predicts best, with {Percent(double.IsFinite(lead) ? lead : 0)} less deviance than '{next.Model}'. The tariff is '{result.Tariff.Models.FirstOrDefault()?.Name}'.";
        }
    }
}
