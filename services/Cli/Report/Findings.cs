using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Cli.Words;

namespace Ratewright.Cli;

/// <summary>A result in plain sentences, for the terminal and the head of the report.</summary>
internal static class Findings
{
    private const int MostOfAKind = 5;

    public static IEnumerable<string> Of(StudyResult result) =>
        [.. Data(result), .. Premium(result), .. Factors(result), .. Counts(result), .. Experience(result), .. Reinsurance(result), .. BonusMalus(result)];

    /// <summary>The warnings, each once, with the steps that raised it.</summary>
    public static IEnumerable<(string Steps, Common.V1.Warning Warning)> Warnings(StudyResult result) =>
        result.Warnings.GroupBy(entry => entry.Warning.Message).Select(same => (string.Join(", ", same.Select(entry => entry.Step).Take(3)) + (same.Count() > 3 ? " and more" : ""), same.First().Warning));

    /// <summary>A warning's first examples, and its count if they are not all.</summary>
    public static string Examples(Common.V1.Warning warning, int most) =>
        string.Join("; ", warning.Examples.Take(most)) + (warning.Count > Math.Min(most, warning.Examples.Count) ? $"; {warning.Count:N0} in all" : "");

    private static IEnumerable<string> Data(StudyResult result)
    {
        if (result.DataQuality is not { } data)
            yield break;
        string cost = data.ClaimCost > 0 ? $" that cost {Money(data.ClaimCost, result.Currency)}" : "";
        yield return data.Policies is null
            ? $"The data holds {Count(data.ClaimCount, "claim")} over {Count(data.Years, "year")}{cost}."
            : $"The portfolio has {Count(data.Policies.RowsUsed, "row")}, {Number(data.Exposure)} years on risk and {Count(data.ClaimCount, "claim")}{cost}: {Number(data.ClaimCount / data.Exposure, 3)} claims a year.";
    }

    private static IEnumerable<string> Premium(StudyResult result)
    {
        string currency = result.Currency;
        if (result.Tariff?.Loaded is { } loaded)
        {
            var parts = loaded.BuildUp.Select(part => $"{(part.Amount < 0 ? "less " : "")}{Money(Math.Abs(part.Amount), "")} for {(part.Kind == StepKind.Base ? "claims" : Words.Of(part.Kind))}");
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
            double lead = best.HasCostDeviance ? 1 - best.CostDeviance / next.CostDeviance : 1 - best.FrequencyDeviance / next.FrequencyDeviance;
            yield return $"On held-out policies, the model '{best.Model}' predicts best, with {Percent(double.IsFinite(lead) ? lead : 0)} less deviance than '{next.Model}'. The tariff is '{result.Tariff.Models.FirstOrDefault()?.Name}'.";
        }
    }

    private static IEnumerable<string> Factors(StudyResult result)
    {
        var model = result.Tariff?.Models.FirstOrDefault();
        if (model?.Components.FirstOrDefault() is { } component && component.Terms.Where(term => term.DropTest?.PValue < 0.05).OrderByDescending(term => term.DropTest.DevianceIncrease).Take(3).ToArray() is { Length: > 0 } strongest)
        {
            var described = strongest.Select(term => term.Levels is [var slope]
                ? $"{term.Name} (risk {(slope.Coefficient > 0 ? "rises" : "falls")} with it)"
                : $"{term.Name} (relativities from {term.Levels.Min(level => level.Relativity):F2} to {term.Levels.Max(level => level.Relativity):F2})");
            yield return $"The strongest {(strongest.Length > 1 ? "factors" : "factor")} of {Report.Peril(component.Peril)}{Words.Of(component.Response)} {(strongest.Length > 1 ? "are" : "is")} {List(described)}.";
        }
        else if (model?.Surveys.FirstOrDefault() is { } survey && survey.Terms.Where(term => term.HasPValue && term.PValue < 0.05).OrderByDescending(term => term.FStatistic).Take(3).ToArray() is { Length: > 0 } terms)
        {
            yield return $"By their F tests, the strongest factors of {Report.Peril(survey.Peril)}frequency are {List(terms.Select(term => term.Name))}.";
        }
    }

    private static IEnumerable<string> Counts(StudyResult result) =>
        (result.Frequency?.Tables ?? []).Prepend(result.Frequency?.Portfolio).Where(fits => fits is { Claims: > 0 }).Take(MostOfAKind).Select(fits =>
            $"The claim counts of {(ReferenceEquals(fits, result.Frequency!.Portfolio) ? "the portfolio" : $"'{fits!.Name}'")} are best fitted by the {Words.Of(fits!.Laws[0].Law)} law.");

    private static IEnumerable<string> Experience(StudyResult result)
    {
        foreach (var scale in result.Experience?.Scales?.Tables.Take(MostOfAKind) ?? [])
        {
            var (clean, claim) = (scale.Cells.Last(cell => cell.Claims == 0), scale.Cells.FirstOrDefault(cell => cell is { Years: 1, Claims: 1 }));
            yield return $"Under the {Rule(scale.Rule)} rule, {Count(clean.Years, "clean year")} {(clean.Years == 1 ? "earns" : "earn")} a discount of {Percent(1 - clean.Relativity)}"
                + (claim is null ? "." : $", and a claim in the first year changes the premium by {(claim.Relativity >= 1 ? "+" : "")}{Percent(claim.Relativity - 1)}.");
        }

        if (result.Experience?.Panel is { BackTest: [var best, ..] } panel)
        {
            yield return best.Rule == "none" ? $"In the back-test on {panel.BackTestPeriod}, no rule beats leaving experience out."
                : $"In the back-test on {panel.BackTestPeriod}, the {Rule(best.Rule)} rule predicts best, with {Percent(best.Improvement)} less deviance than no experience rating.";
        }

        if (result.Experience?.Credibility is { } blend)
            yield return $"The {Count(blend.Groups.Count, "group")} earn credibility of {Percent(blend.Groups.Min(group => group.Credibility))} to {Percent(blend.Groups.Max(group => group.Credibility))}, around a collective mean of {Number(blend.CollectiveMean)}.";
    }

    private static IEnumerable<string> Reinsurance(StudyResult result)
    {
        var (tower, currency) = (result.Reinsurance?.Tower, result.Currency);
        foreach (var layer in tower?.Layers.Take(MostOfAKind) ?? [])
        {
            string terms = $"{(layer.HasLimit ? Number(layer.Limit) : "unlimited")} xs {Number(layer.Attachment)}";
            string?[] figures =
            [
                layer.Model is { } model ? $"a modelled cost of {Money(model.PurePremium, currency)} a year{(Math.Abs(model.LoadedPremium - model.PurePremium) > 1e-3 * model.PurePremium ? $" (initial premium {Money(model.LoadedPremium, currency)})" : "")}" : null,
                layer.Experience is { } seen ? $"a burning cost of {Money(seen.BurningCost, currency)}" : null,
            ];
            yield return $"Reinsurance layer '{layer.Name}' ({terms}) has {List(figures.OfType<string>())}.";
        }

        if (tower?.Programme is { Gross: { } gross, Retained: { } retained } programme && tower.Layers.Count > 0)
        {
            yield return $"The layers cut the insurer's 1-in-{1 / (1 - tower.Confidence):N0} year from {Money(gross.ValueAtRisk, "")} to {Money(retained.ValueAtRisk, currency)}"
                + (programme.Margin > 0 ? $", for a margin of {Money(programme.Margin, currency)} a year." : ".");
        }

        foreach (var treaty in result.Reinsurance?.Accumulations.Take(MostOfAKind) ?? [])
            yield return $"The accumulation cover '{treaty.Name}' costs {Percent(treaty.AppliedRate)} of the original premium.";
        foreach (var total in result.Reinsurance?.Aggregates.Take(MostOfAKind) ?? [])
            yield return $"A year's claims average {Money(total.Risk.Mean, currency)}, with a value at risk of {Money(total.Risk.ValueAtRisk, currency)}.";
    }

    private static IEnumerable<string> BonusMalus(StudyResult result)
    {
        foreach (var system in result.BonusMalus?.Systems.Take(MostOfAKind) ?? [])
        {
            string settles = $"Under {system.System}, an average driver settles at {Percent(system.Driver.MeanLevel)} of the base premium";
            yield return result.BonusMalus!.Hunger.FirstOrDefault(hunger => hunger.System == system.System)?.Summary is not { } summary ? $"{settles}."
                : $"{settles}. Hunger for bonus hides {Percent(summary.UnreportedShare)} of accidents: the insurer loses {Money(summary.PremiumLoss, result.Currency)} of premium per driver and year, and saves {Money(summary.OwnCost, result.Currency)} in claims.";
        }

        foreach (var advice in result.BonusMalus?.Advice.Take(MostOfAKind) ?? [])
            yield return $"In state {advice.State}, a claim of {Money(advice.Amount, result.Currency)} is {(advice.Report ? "worth reporting" : "cheaper to pay oneself")}: the threshold is {Money(advice.Threshold, result.Currency)}.";
    }
}
