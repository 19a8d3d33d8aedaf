namespace Ratewright.Tariff.Engine.Demand;

internal enum PriceEvidence
{
    Observed = 1,
    Randomised,
    Given,
}

/// <summary>The slope at one combination of levels, with its 95% interval.</summary>
internal sealed record SegmentSlope(string Name, int Offers, double Slope, double Lower, double Upper);

/// <summary>The slope under one set of controls. It has none if they determine the price.</summary>
/// <param name="Added">The control that joins those before it.</param>
/// <param name="IsModel">The controls so far are the model's factors.</param>
internal sealed record ControlledSlope(
    string Added,
    bool IsModel,
    double? Slope,
    double? StandardError,
    double? Elasticity,
    double VariationLeft
);

/// <summary>The slope of the outcome's log odds in the logarithm of the price.</summary>
/// <param name="Lower">With <paramref name="Upper"/>, the slope's 95% interval, or the range that was given.</param>
/// <param name="Elasticity">d ln(acceptances) / d ln(price), on the offers.</param>
internal sealed record PriceEffect(
    PriceEvidence Evidence,
    double Slope,
    double Lower,
    double Upper,
    double Elasticity,
    double ElasticityLower,
    double ElasticityUpper
)
{
    public int Offers { get; init; }

    public double? StandardError { get; init; }

    public double MeanChange { get; init; }

    /// <summary>With <see cref="HighestChange"/>, the range of the price changes that were observed.</summary>
    public double LowestChange { get; init; }

    public double HighestChange { get; init; }

    public double VariationLeft { get; init; }

    public bool IsConfounded { get; init; }

    public double? Robustness { get; init; }

    public IReadOnlyList<SegmentSlope> Segments { get; init; } = [];

    public IReadOnlyList<ControlledSlope> Controls { get; init; } = [];
}

internal sealed record DemandLevel(
    string Level,
    double OddsRatio,
    double? Lower,
    double? Upper,
    int Offers,
    double Actual,
    double Expected
);

internal sealed record DemandTable(string Name, IReadOnlyList<DemandLevel> Levels);

/// <summary>Who accepts an offer: logit P(outcome) = tables + slope × ln(offered / reference).</summary>
/// <param name="Rating">Its first component gives the odds, and the terms of its second add up to the slope.</param>
internal sealed record DemandModel(bool IsOfConversion, Rating Rating, PriceEffect PriceEffect)
{
    public int Offers { get; init; }

    public double Rate { get; init; }

    public double Deviance { get; init; }

    public double NullDeviance { get; init; }

    public double BaseOdds { get; init; }

    public IReadOnlyList<DemandTable> Tables { get; init; } = [];

    public IReadOnlyList<string> Dropped { get; init; } = [];

    public HeldOutDemand? HeldOut { get; init; }

    /// <summary>The geometric mean of market / previous, if the model sees it.</summary>
    public double? MarketRatio { get; init; }
}
