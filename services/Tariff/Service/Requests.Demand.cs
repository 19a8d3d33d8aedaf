using Ratewright.Contracts;
using Ratewright.Portfolios;
using Ratewright.Tariff.Engine.Demand;

namespace Ratewright.Tariff.Service;

// Demand.
internal static partial class Requests
{
    private static readonly string[] KeysOfDemandFactor =
    [
        "column",
        "breaks",
        "transform",
        "base",
        "groups",
        "fallback",
        "monotone",
        "missing",
        "missing_codes",
    ];

    public static Offers ToOffers(this V1.DemandSettings settings, Portfolio table)
    {
        var defaults = new DemandSettings(settings.Lapsed, settings.Converted, settings.Offered, settings.Previous);
        var roles = defaults with
        {
            Market = settings.Market,
            Cost = settings.Cost,
            Randomised = settings.Randomised,
            Factors = InputException.Each("factors", settings.Factors, ToDemandFactor),
            PriceBy = settings.PriceBy,
            Controls = InputException.Each("controls", settings.Controls, ToDemandFactor),
            Automatic = settings.Automatic is { } automatic
                ? new Automatic(automatic.Interactions.If(automatic.HasInteractions))
                : null,
            Elasticity = settings.Elasticity.If(settings.HasElasticity),
            ElasticityRange = settings.ElasticityRange,
            Folds = settings.HasFolds ? settings.Folds : defaults.Folds,
        };
        bool hasOtherKeys = settings.Automatic?.SetFields().Any(key => key.Name != "interactions") == true;
        Require.That(!hasOtherKeys, "automatic", "takes no other key than interactions");
        double[] ones = Array.ConvertAll(table.RequirePolicies().Exposure, _ => 1.0);
        return new Offers(new RatingData(ones, table.Policy, [], table.Column), roles);
    }

    public static OptimiseSettings ToDomain(this V1.OptimiseSettings settings)
    {
        var defaults = new OptimiseSettings();
        return new OptimiseSettings
        {
            Range = settings.Range.Count > 0 ? settings.Range : defaults.Range,
            Step = settings.HasStep ? settings.Step : defaults.Step,
            MinRetention = settings.MinRetention.If(settings.HasMinRetention),
            MinVolume = settings.MinVolume.If(settings.HasMinVolume),
            Limits = new ChangeLimits(
                settings.MaxIncrease.If(settings.HasMaxIncrease),
                settings.MaxDecrease.If(settings.HasMaxDecrease)
            ),
            Ceiling = settings.Ceiling,
            By = settings.By,
        };
    }

    /// <summary>What a review or an optimisation reads of a model.</summary>
    public static DemandModel ToDomain(this V1.DemandModel? model)
    {
        Require.That(
            model is { Rating: not null, PriceEffect: not null },
            "model",
            "is needed, as FitDemand returns it"
        );
        var given = model.PriceEffect;
        var effect = new PriceEffect(
            (PriceEvidence)given.Evidence,
            given.Slope,
            given.Lower,
            given.Upper,
            given.Elasticity,
            given.ElasticityLower,
            given.ElasticityUpper
        )
        {
            MeanChange = given.MeanChange,
            LowestChange = given.LowestChange,
            HighestChange = given.HighestChange,
            Segments = [.. given.Segments.Select(ToDomain)],
        };
        return new DemandModel(model.IsOfConversion, model.Rating.ToDomain(), effect)
        {
            MarketRatio = model.MarketRatio.If(model.HasMarketRatio),
        };
    }

    private static SegmentSlope ToDomain(V1.SegmentSlope segment) =>
        new(segment.Name, segment.Offers, segment.Slope, segment.Lower, segment.Upper);

    private static Factor ToDemandFactor(V1.Factor factor)
    {
        foreach (var key in factor.SetFields())
            Require.That(KeysOfDemandFactor.Contains(key.Name), key.Name, "is not a setting of a demand factor");
        return factor.ToDomain();
    }
}
