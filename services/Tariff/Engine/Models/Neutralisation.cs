namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Takes the neutralised columns' tables out of a rating, and keeps each peril's claims and cost.</summary>
/// <remarks>
/// The other factors were fitted beside those columns, so they do not charge in their place. This is the
/// discrimination-free price of Lindholm, Richman, Tsanakas and Wüthrich (2022), for a column that is a main effect.
/// </remarks>
internal static class Neutralisation
{
    public static Rating Apply(Rating rating, ModelFrame frame, Calculation calculation)
    {
        if (!rating.Factors.Any(rated => rated.Factor.Neutralise))
            return rating;
        var reader = new RiskReader(rating.Factors);
        CodedFactor? NeutralisedOf(Term term) =>
            Array.Find(frame.Factors, factor => factor.Factor.Neutralise && factor.Column == term.Factors[0]);
        double MeanEffect(Term term)
        {
            var factor = NeutralisedOf(term)!;
            var stored = StoredTerm.Of(term, reader);
            double[] years = Selection.SumByCode(factor.Codes, factor.Values.Length, frame.Weights);
            var cells = factor.Values.Select(value => stored.Layout.Locate(value, value));
            var weighted = cells.Zip(years, (at, own) => own * stored.Coefficients[at.Cell] * at.Multiplier);
            return weighted.Sum() / years.Sum();
        }

        Component Without(Component component)
        {
            Term[] dropped = [.. component.Terms.Where(term => NeutralisedOf(term) is not null)];
            return component with
            {
                Intercept = component.Intercept + dropped.Sum(MeanEffect),
                Terms = [.. component.Terms.Except(dropped)],
            };
        }

        PerilRating Neutral(PerilRating peril) => peril with { Components = [.. peril.Components.Select(Without)] };

        var neutral = rating with
        {
            Factors = [.. rating.Factors.Where(rated => !rated.Factor.Neutralise)],
            Perils = [.. rating.Perils.Select(Neutral)],
        };
        OffBalance[] BalanceOf(Rating own) =>
            Prediction.Of(own, frame.Data, frame.Weights, null, calculation.Aside()).Balance;
        OffBalance[] before = BalanceOf(rating);
        OffBalance[] after = BalanceOf(neutral);
        return neutral with { Perils = [.. neutral.Perils.Select((peril, i) => Restored(peril, before[i], after[i]))] };
    }

    /// <summary>
    /// A fit's evidence as the tariff has it: without the tables that were dropped, and at the new level.
    /// </summary>
    public static ComponentFit Described(ComponentFit fit, Rating rating, ModelFrame frame)
    {
        string[] dropped = [.. frame.Factors.Where(factor => factor.Factor.Neutralise).Select(factor => factor.Column)];
        if (!fit.Terms.Any(term => dropped.Contains(term.Name)))
            return fit;
        var components = rating.Perils.Single(peril => peril.Peril == fit.Peril).Components;
        double intercept = components.Single(component => component.Response == fit.Response).Intercept;
        return fit with
        {
            Terms = TermFit.Weighed([.. fit.Terms.Where(term => !dropped.Contains(term.Name))]),
            Intercept = intercept,
            BaseRate = Relativities.Of(intercept),
        };
    }

    /// <summary>The survey's frequency has no constant by which to scale it, so its cost alone is restored.</summary>
    private static PerilRating Restored(PerilRating peril, OffBalance before, OffBalance after)
    {
        Component[] components = [.. peril.Components];
        double? claimsLost = before.ClaimsRatio / after.ClaimsRatio;
        double ofClaims = components[0].Link == Link.Log && claimsLost is { } ratio ? ratio : 1;
        components[0] = components[0].Times(ofClaims);
        if (before.CostRatio / after.CostRatio is { } ofCost)
            components[^1] = components[^1].Times(ofCost / ofClaims);
        return peril with { Components = components };
    }
}
