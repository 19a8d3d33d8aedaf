using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of demand, in plain sentences.</summary>
internal static class DemandFindings
{
    public static IEnumerable<string> Of(StudyResult result)
    {
        if (result.Demand?.Model is not { } model)
            yield break;
        yield return OfPrice(model);
        string caveat = Caveat(model.PriceEffect);
        if (result.Demand.Review is { } review)
            yield return OfReview(review) + caveat;
        if (result.Demand.Optimum is { } optimum)
            yield return OfOptimum(optimum, model, result.Currency) + caveat;
    }

    /// <summary>The share that accepts, in a word.</summary>
    public static string Kept(DemandModel model) => model.IsOfConversion ? "conversion" : "retention";

    private static string OfPrice(DemandModel model)
    {
        var effect = model.PriceEffect;
        var (verb, noun) = model.IsOfConversion ? ("converted", "sales") : ("lapsed", "renewals");
        string start = $"Of {Count(model.Offers, "offer")}, {Percent(model.Rate)} {verb}.";
        string figure = $"a 1% price increase changes the number of {noun} by {effect.Elasticity:+0.00;−0.00}%";
        string range = $"{effect.ElasticityLower:+0.00;−0.00}% to {effect.ElasticityUpper:+0.00;−0.00}%";
        return effect switch
        {
            { Evidence: PriceEvidence.Given } => $"{start} With the assumed elasticity, {figure}.",
            { Evidence: PriceEvidence.Randomised } =>
                $"{start} On the {effect.Offers:N0} with randomised prices, {figure} (95% interval {range}).",
            { IsConfounded: true } => $"{start} The price effect is confounded: it changes with the control variables, "
                + $"so these offers cannot measure it. In the model, {figure}.",
            _ => $"{start} Provided that no omitted variable drives both price and outcome, "
                + $"{figure} (95% interval {range}).",
        };
    }

    private static string Caveat(PriceEffect effect) =>
        effect switch
        {
            { IsConfounded: true } => " That rests on a confounded price effect, and may not be real.",
            { ElasticityUpper: >= 0 } => " That rests on a price effect that is of the wrong sign, or not significant.",
            _ => "",
        };

    private static string OfReview(LapseReview review)
    {
        var (current, proposed) = (review.Current, review.Proposed);
        return $"Expected retention is {Percent(proposed.Retention)} at the new rates, against "
            + $"{Percent(current.Retention)} at current rates. The retained premium changes by {Change(review.Change)} "
            + $"({Change(review.ChangeLower)} to {Change(review.ChangeUpper)}), "
            + $"and its loss ratio goes from {Percent(current.LossRatio)} to {Percent(proposed.LossRatio)}.";
    }

    private static string OfOptimum(Optimum optimum, DemandModel model, string currency)
    {
        var (before, best) = (optimum.Before, optimum.Pasted ?? optimum.Best);
        string what = optimum.Levels.Count > 0 ? "relativities" : "prices";
        return $"The optimised {what} take the expected margin from {About(before.Margin, currency)} to "
            + $"{About(best.Margin, currency)}, and the {Kept(model)} from {Percent(before.Retention)} to "
            + $"{Percent(best.Retention)}.";
    }
}
