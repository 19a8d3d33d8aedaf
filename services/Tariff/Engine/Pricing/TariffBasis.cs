namespace Ratewright.Tariff.Engine.Pricing;

/// <summary>The experience that a tariff is balanced on.</summary>
/// <param name="Data">With its costs projected and uncapped.</param>
/// <param name="Levels">By peril, what brings those claims to the cost being priced.</param>
internal sealed record TariffBasis(
    RatingData Data,
    IReadOnlyList<PerilLevel> Levels,
    YearOfClaims Year,
    Capping? Capping,
    Coefficient? Coefficient
)
{
    /// <summary>The rules by which the rows' holders were found.</summary>
    public IReadOnlyList<TariffCover> Covers { get; init; } = [];

    /// <param name="years">The length of the experience.</param>
    public static TariffBasis AsRecorded(RatingData data, double years, Capping? capping, Coefficient? coefficient)
    {
        PerilLevel[] levels = [.. data.Perils.Select(_ => new PerilLevel())];
        return new TariffBasis(
            data,
            levels,
            new YearOfClaims([.. data.Perils.Zip(levels)], years),
            capping,
            coefficient
        );
    }
}
