namespace Ratewright.Reinsurance.Engine;

/// <param name="Upper">Null where the claims do not rule out an infinite price.</param>
public sealed record PriceRange(double Lower, double? Upper);

/// <summary>A layer's price with the tail fitted from another threshold.</summary>
/// <param name="Claims">Above the threshold.</param>
/// <param name="PurePremium">Null if infinite.</param>
public sealed record ThresholdPrice(double Threshold, int Claims, double Shape, double? PurePremium);

/// <summary>How sure a price is that rests on a fitted tail.</summary>
/// <param name="Level">The confidence of the intervals.</param>
/// <param name="PurePremium">
/// Its profile-likelihood interval, over the tail's shape and scale and the number of claims.
/// </param>
/// <param name="LoadedPremium">Under the two models that give that interval's ends.</param>
/// <param name="OverThresholds">The range of the pure premiums in <paramref name="Thresholds"/>.</param>
public sealed record PriceUncertainty(
    double Level,
    PriceRange PurePremium,
    PriceRange LoadedPremium,
    PriceRange OverThresholds,
    IReadOnlyList<ThresholdPrice> Thresholds
);
