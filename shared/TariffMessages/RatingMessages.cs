using V1 = Ratewright.Tariff.V1;

namespace Ratewright.Tariffs;

/// <summary>Reads the contracts' factors, tables and risks as the types that price.</summary>
public static class RatingMessages
{
    public static Factor[] ToDomain(this IEnumerable<V1.Factor> factors) => [.. factors.Select(ToDomain)];

    public static Coefficient ToDomain(this V1.Coefficient coefficient) =>
        new(coefficient.Column, coefficient.HasBase ? coefficient.Base : null, coefficient.Offset);

    public static Rating ToDomain(this V1.Rating rating) =>
        new(rating.Model, [.. rating.Factors.Select(ToDomain)], [.. rating.Perils.Select(ToDomain)]);

    public static RiskValue[] ToDomain(this IReadOnlyList<V1.RiskValue> values)
    {
        var risk = new RiskValue[values.Count];
        for (int i = 0; i < risk.Length; i++)
            risk[i] = new RiskValue(
                values[i].Column,
                values[i].HasLevel ? values[i].Level : null,
                values[i].HasNumber ? values[i].Number : double.NaN
            );
        return risk;
    }

    private static RatingFactor ToDomain(this V1.RatingFactor rated) =>
        new(
            (rated.Factor ?? new V1.Factor()).ToDomain(),
            rated.Levels,
            rated.EmptyLevels,
            rated.HasMinimum ? rated.Minimum : null,
            rated.HasMaximum ? rated.Maximum : null
        )
        {
            MissingStandIn = rated.HasMissingStandIn ? rated.MissingStandIn : null,
        };

    private static PerilRating ToDomain(this V1.PerilRating peril) =>
        new(peril.Peril, [.. peril.Components.Select(ToDomain)]);

    private static Component ToDomain(this V1.Component component) =>
        new(
            (Response)component.Response,
            (Link)component.Link,
            component.Intercept,
            [.. component.Terms.Select(ToDomain)],
            component.Floor
        );

    private static Term ToDomain(this V1.Term term) =>
        term.FormCase switch
        {
            V1.Term.FormOneofCase.Table => new Term(term.Factors, new CoefficientTable(term.Table.Coefficients)),
            V1.Term.FormOneofCase.Banded => term.Banded.ToDomain(term.Factors),
            V1.Term.FormOneofCase.Places => new Term(term.Factors, new CoefficientTable(term.Places.Coefficients))
            {
                NewPlaces = term.Places.Map?.ToDomain(term.Factors),
            },
            _ => throw new InputException("rating", "a term has a form that this release does not know"),
        };

    private static Term ToDomain(this V1.BandedTable table, IReadOnlyList<string> factors) =>
        new(factors, new CoefficientTable(table.Coefficients))
        {
            Sides = [.. table.Sides.Select(side => new TableSide(side.Breaks, side.LevelRows))],
        };

    public static Factor ToDomain(this V1.Factor factor) =>
        new(factor.Column)
        {
            Breaks = factor.Breaks,
            Transform = (Transform)factor.Transform,
            Base = factor.Base,
            Groups = [.. factor.Groups.Select(group => new LevelGroup(group.Name, group.Levels))],
            Fixed = [.. factor.Fixed.Select(entry => new FixedRelativity(entry.Level, entry.Relativity))],
            Fallback = factor.Fallback,
            Monotone = (Monotone)factor.Monotone,
            Location = factor.Location?.ToDomain(),
            Missing = (Missing)factor.Missing,
            Age = factor.Age,
            Parent = factor.Parent.Trim(),
            MissingCodes = factor.MissingCodes,
            Neutralise = factor.Neutralise,
        };

    private static Location ToDomain(this V1.Location location) =>
        new(location.Latitude, location.Longitude)
        {
            Zones = location.Zones,
            Areas = [.. location.Areas.Select(area => new MapArea(area.South, area.North, area.West, area.East))],
        };
}
