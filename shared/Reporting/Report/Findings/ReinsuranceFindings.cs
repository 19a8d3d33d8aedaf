using Ratewright.Reinsurance.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of reinsurance, in plain sentences.</summary>
internal static class ReinsuranceFindings
{
    // An initial premium within this share of the pure premium is not worth a mention.
    private const double NegligibleLoading = 1e-3;

    public static IEnumerable<string> Of(StudyResult result)
    {
        if (result.Reinsurance is not { } reinsurance)
            yield break;

        string currency = result.Currency;
        if (reinsurance.Tower is { Layers.Count: > 0 } tower)
        {
            bool isFitted = ReinsuranceSection.RestsOnFittedTail(tower);
            string Modelled(double amount) => isFitted ? About(amount, currency) : Money(amount, currency);

            foreach (var layer in tower.Layers.Take(Findings.MostOfAKind))
                yield return string.Join(' ', OfLayer(layer, currency, Modelled));
            if (tower.Programme is { Gross: not null, Retained: not null })
                yield return OfProgramme(tower, Modelled);
        }

        foreach (var treaty in reinsurance.Accumulations.Take(Findings.MostOfAKind))
            yield return $"The accumulation cover '{treaty.Name}' costs {Percent(treaty.AppliedRate)} "
                + "of the original premium.";
        foreach (var total in reinsurance.Aggregates.Take(Findings.MostOfAKind))
            yield return $"Annual aggregate losses average {Money(total.Risk.Mean, currency)}, "
                + $"with a value at risk of {Money(total.Risk.ValueAtRisk, currency)}.";
    }

    private static IEnumerable<string> OfLayer(LayerPrice layer, string currency, Func<double, string> modelled)
    {
        List<string> costs = [];
        if (layer.Model is { } model)
        {
            bool isLoaded = Math.Abs(model.LoadedPremium - model.PurePremium) > NegligibleLoading * model.PurePremium;
            string initial = isLoaded ? $" (initial premium {modelled(model.LoadedPremium)})" : "";
            costs.Add($"an expected loss of {modelled(model.PurePremium)} a year{initial}");
        }

        if (layer.Experience is { } seen)
            costs.Add($"a burning cost of {Money(seen.BurningCost, currency)}");

        string limit = layer.HasLimit ? Number(layer.Limit) : "unlimited";
        string indexed = layer.Indexed is { } terms ? $", times {terms.Factor:F3} under its index clause" : "";
        yield return $"Reinsurance layer '{layer.Name}' ({limit} "
            + $"xs {Number(layer.Attachment)}{indexed}) has {List(costs)}.";

        if (layer.Model?.Uncertainty is { } uncertainty)
        {
            string? interval = PriceUncertaintyTables.Span(uncertainty.PurePremium);
            string? overThresholds = PriceUncertaintyTables.Span(uncertainty.OverThresholds);
            yield return $"The expected loss has a {Share(uncertainty.Level)} interval of {interval}, "
                + $"and nearby tail thresholds give {overThresholds}.";
        }

        if (layer.Model?.Settlement is { HasPresentValue: true } settlement)
            yield return $"Its payments have a present value of {modelled(settlement.PresentValue)}.";
    }

    private static string OfProgramme(LayerPrices tower, Func<double, string> modelled)
    {
        var programme = tower.Programme;
        double returnPeriod = 1 / (1 - tower.Confidence);
        string margin =
            programme.Margin > 0 ? $", for a reinsurers' margin of {modelled(programme.Margin)} a year" : "";
        return $"The layers reduce the 1-in-{returnPeriod:N0} annual loss from {modelled(programme.Gross.ValueAtRisk)} "
            + $"gross to {modelled(programme.Retained.ValueAtRisk)} net{margin}.";
    }
}
