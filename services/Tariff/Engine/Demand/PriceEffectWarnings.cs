namespace Ratewright.Tariff.Engine.Demand;

/// <summary>Warns where the estimate of a price effect is unreliable.</summary>
internal static class PriceEffectWarnings
{
    private const string Remedy = "Run a price test and name it as demand.randomised, or give demand.elasticity.";

    public static void Raise(DemandModel model, ControlLadder ladder, Calculation calculation)
    {
        var effect = model.PriceEffect;
        if (effect.IsConfounded)
            WarnOfConfounding(ladder, calculation);
        if (WrongSign(model) is { } wrongSign)
            calculation.Warn(
                "price_effect_wrong_sign",
                $"The {wrongSign}. Do not rely on any retention that follows from it. {Remedy}"
            );
        else if (NotSignificant(model) is { } notSignificant)
            calculation.Warn("price_effect_not_significant", $"The {notSignificant}. {Remedy}");

        if (effect.Evidence == PriceEvidence.Observed)
            calculation.Warn(
                "prices_not_randomised",
                "The prices were not set at random, so the interval of the price effect allows for sampling error "
                    + "only. An unrecorded factor that affects both the price and the customer's decision may put the "
                    + $"true effect far outside it: one that explained {100 * effect.Robustness:0.0#}% of the residual "
                    + $"variance of both would account for the whole effect. {Remedy}"
            );
        if (effect.Evidence == PriceEvidence.Randomised && ladder.ExplainedBeyondChance() is { } explained)
            calculation.Warn(
                "randomised_prices_follow_risk",
                $"Among the offers that are marked as randomised, the controls explain {100 * explained:F0}% of the "
                    + "variance of the price changes. So only a part of each change was random, and the slope may be "
                    + "confounded by the rest. Name the price before the random change as demand.previous, or add the "
                    + "change that was planned to demand.factors."
            );
    }

    /// <exception cref="InputException">The price effect is of the wrong sign, or may be 0.</exception>
    public static void RequireFitToOptimise(DemandModel model)
    {
        if ((WrongSign(model) ?? NotSignificant(model)) is { } fault)
            throw new InputException(
                "optimise",
                $"is refused, since the {fault}. The optimiser would simply choose the highest price. {Remedy}"
            );
    }

    private static void WarnOfConfounding(ControlLadder ladder, Calculation calculation)
    {
        var model = ladder.Model;
        var furthest = ladder.Dissenting.MaxBy(rung => Math.Abs(rung.Elasticity!.Value - model.Elasticity!.Value))!;
        var reversed = Array.Find(ladder.Dissenting, rung => rung.Slope * model.Slope < 0);
        var other = reversed ?? furthest;
        string how = reversed is null ? "its size depends on the controls" : "its sign reverses";
        string where = other.Added.Length == 0 ? "with no controls" : $"with the controls up to '{other.Added}'";
        calculation.Warn(
            "price_effect_confounded",
            $"The price effect is confounded: {how}. The slope is {Signed(model.Slope)} in the model and "
                + $"{Signed(other.Slope)} {where}. So these offers do not identify the effect of the price, and a gain "
                + $"that rests on the slope may not be real. {Remedy}"
        );
    }

    private static string? WrongSign(DemandModel model)
    {
        double rightSign = model.IsOfConversion ? -1 : 1;
        if (Slopes(model).FirstOrDefault(own => own.Slope * rightSign < 0) is not { } wrong)
            return null;

        string attract = model.IsOfConversion ? "win" : "keep";
        return $"price effect{wrong.Name} has the wrong sign: at a slope of {Signed(wrong.Slope)}, a higher price "
            + $"seems to {attract} customers";
    }

    private static string? NotSignificant(DemandModel model) =>
        Slopes(model).FirstOrDefault(own => own.Lower <= 0 && own.Upper >= 0) is { } doubtful
            ? $"price effect{doubtful.Name} is not significant: its interval, {Signed(doubtful.Lower)} to "
                + $"{Signed(doubtful.Upper)}, includes 0"
            : null;

    /// <summary>The slope of all, and then of each segment, named as a sentence needs them.</summary>
    private static IEnumerable<SegmentSlope> Slopes(DemandModel model)
    {
        var effect = model.PriceEffect;
        var segments = effect.Segments.Select(segment => segment with { Name = $" at '{segment.Name}'" });
        return segments.Prepend(new SegmentSlope("", effect.Offers, effect.Slope, effect.Lower, effect.Upper));
    }

    private static string Signed(double? slope) => $"{slope:+0.00;-0.00;0}";
}
