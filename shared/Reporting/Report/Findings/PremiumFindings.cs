using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of the premium, in plain sentences.</summary>
internal static class PremiumFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        // A rate book's premium has no parts, so it is its model's that is built up.
        if ((result.Tariff?.Technical ?? result.Tariff?.Loaded) is { BuildUp.Count: > 0 } loaded)
        {
            yield return AveragePremium(
                loaded,
                result.Tariff?.Technical is null ? "The" : "Before the rate book's selections, the",
                result.Currency
            );
            if (loaded is { HasPermissibleLossRatio: true, PermissibleLossRatio: < 1 - 1e-9 })
                yield return $"The permissible loss ratio is {Percent(loaded.PermissibleLossRatio)} on the whole "
                    + "portfolio, before tax and any minimum premium.";
        }

        if (result.LargeLosses is { Excess: > 0 } large)
            yield return $"Capping {Count(large.CappedClaims, "large claim")} removes "
                + $"{Percent(large.Excess / large.TotalCost)} of the losses from the models. "
                + "That excess is spread back as a large-loss load.";
        else if (result.LargeLosses?.Tail is { } tail)
            yield return $"The {Count(tail.Claims, "claim")} above {Money(tail.Threshold, result.Currency)} follow a "
                + $"generalised Pareto tail of shape {Number(tail.Shape, 2)}.";
        if (result.Tariff?.Comparison is { Models: [var best, var next, ..] })
            yield return $"In cross-validation, the model '{best.Model}' predicts best, with "
                + $"{Percent(Lead(best, next))} less deviance than '{next.Model}'. "
                + $"The tariff uses '{result.Tariff.Models.FirstOrDefault()?.Name}'.";
    }

    private static string AveragePremium(BuiltTariff loaded, string opening, string currency)
    {
        string premium = About(loaded.MeanPremium, currency);
        if (loaded.BuildUp.Count == 1)
            return $"The average pure premium is {premium} a year, before any loading.";
        var parts = loaded.BuildUp.Select(part => Part(part, loaded.MeanPremium));
        return $"{opening} average premium is {premium} a year: {List(parts)}. "
            + $"The pure premium is {About(loaded.MeanPurePremium, currency)}.";
    }

    /// <summary>To the last digit that the whole premium shows.</summary>
    private static string Part(PremiumPart part, double premium)
    {
        int decimals = Decimals(premium, ModelledDigits);
        double size = Math.Round(Math.Abs(part.Amount), decimals);
        string amount =
            size > 0
                ? Rounded(size).ToString($"N{decimals}")
                : $"under {Math.Pow(10, -decimals).ToString($"N{decimals}")}";
        string purpose = part.Kind == StepKind.Base ? "claims" : Words.Of(part.Kind);
        return part.Amount < 0 ? $"less {amount} for {purpose}" : $"{amount} for {purpose}";
    }

    /// <summary>The share of the next model's deviance that the best one saves.</summary>
    private static double Lead(ComparedModel best, ComparedModel next)
    {
        double ratio = best.HasCostDeviance
            ? best.CostDeviance / next.CostDeviance
            : best.FrequencyDeviance / next.FrequencyDeviance;
        return double.IsFinite(ratio) ? 1 - ratio : 0;
    }
}
