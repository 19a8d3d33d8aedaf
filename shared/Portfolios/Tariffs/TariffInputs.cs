using Ratewright.Contracts;
using Ratewright.Tariff.V1;
using Ratewright.Tariffs;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Portfolios;

/// <summary>One value that a quote gives.</summary>
/// <param name="Rated">The factor that reads it.</param>
public sealed record TariffInput(string Column, RatingFactor Rated)
{
    /// <summary>A latitude or longitude, which places a level that the fit never saw.</summary>
    public bool IsCoordinate => Column != Rated.Factor.Column;

    /// <summary>Only a rate book's model reads it, for the pure premium.</summary>
    public bool IsOfModel { get; init; }

    public bool IsNumber => IsCoordinate || Rated.Factor.TakesNumber();

    /// <summary>A number without which the tariff still has a price.</summary>
    public bool MayBeEmpty =>
        IsCoordinate || Rated.HasMissingStandIn || (IsNumber && Rated.Levels.Contains(TableAxis.MissingLabel));

    /// <summary>
    /// Of a categorical factor: the levels as policies have them, with a group's members in its place.
    /// </summary>
    public IReadOnlyList<string> Levels => field ??= [.. Rated.Levels.SelectMany(MembersOf).Order(Level.Order)];

    /// <summary>Whether a caller gives both in the same way.</summary>
    public bool IsAnsweredLike(TariffInput other) =>
        IsNumber == other.IsNumber && Level.Equality.Equals(Column, other.Column);

    private IEnumerable<string> MembersOf(string level) =>
        Rated.Factor.Groups.FirstOrDefault(group => Level.Equality.Equals(Level.Of(group.Name), level))?.Levels
        ?? [level];
}

/// <summary>What a tariff asks of a policy.</summary>
public static class TariffInputs
{
    /// <summary>Its factors, and then the coordinates that are not factors themselves.</summary>
    public static IEnumerable<TariffInput> Of(TariffMessage tariff)
    {
        var factors = tariff.Rating.Factors;
        var own = factors.Select(rated => new TariffInput(rated.Factor.Column, rated));
        return own.Concat(factors.SelectMany(CoordinatesOf)).DistinctBy(input => input.Column, Level.Equality);
    }

    /// <summary>The covers among which a quote chooses. Empty if it names none.</summary>
    public static IReadOnlyList<string> Covers(TariffMessage tariff) => new CoverSet(tariff.ToDomain()).Names;

    /// <summary>The factors that only a rate book's model reads. Without them a quote has no pure premium.</summary>
    public static IEnumerable<RatingFactor> FactorsOfModel(TariffMessage tariff) =>
        (tariff.RateBook?.Model?.Factors ?? []).ExceptBy(
            tariff.Rating.Factors.Select(rated => rated.Factor.Column),
            rated => rated.Factor.Column,
            Level.Equality
        );

    private static TariffInput[] CoordinatesOf(RatingFactor rated) =>
        rated.Factor.Location is { } place ? [new(place.Latitude, rated), new(place.Longitude, rated)] : [];
}
