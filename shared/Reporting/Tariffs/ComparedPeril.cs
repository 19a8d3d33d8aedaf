using System.Globalization;
using Ratewright.Contracts;
using Ratewright.Tariff.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.Reporting;

/// <summary>A table of one tariff, under the title by which another's is matched with it.</summary>
/// <param name="Title">
/// Its columns in alphabetical order, and its component unless its relativities multiply the price.
/// </param>
/// <param name="IsMap">Its sides are coordinates, and no factors.</param>
internal sealed record ComparedTable(string Title, TermTable Content, bool IsMap)
{
    public IReadOnlyList<string> Columns => Content.Columns;
}

/// <summary>One peril of one tariff, ready to be read at the rows that it shares with another's.</summary>
internal sealed class ComparedPeril
{
    private readonly Rating _rating;
    private readonly IReadOnlyDictionary<string, double> _anchors;
    private readonly PerilRating? _peril;
    private readonly PerilLoadings? _loadings;
    private readonly Dictionary<string, (RatingFactor Rated, KnownLevels Levels)> _factors;

    /// <param name="anchors">
    /// By column, the number at which a slope's relativity is 1, the same for both tariffs.
    /// </param>
    public ComparedPeril(TariffMessage tariff, string name, IReadOnlyDictionary<string, double> anchors)
    {
        _rating = tariff.Rating;
        _anchors = anchors;
        _peril = tariff.Rating.Perils.FirstOrDefault(peril => peril.Peril == name);
        _loadings = tariff.Loadings.FirstOrDefault(peril => peril.Peril == name);
        _factors = tariff.Rating.Factors.ToDictionary(
            rated => rated.Factor.Column,
            rated => (rated, new KnownLevels(rated)),
            Level.Equality
        );
        Tables = [.. Components.SelectMany(component => TablesOf(component, tariff.Rating))];
    }

    public IReadOnlyList<ComparedTable> Tables { get; }

    private IEnumerable<Component> Components => _peril?.Components ?? [];

    /// <returns>Null if the tariff does not rate that column.</returns>
    public (RatingFactor Rated, KnownLevels Levels)? Factor(string column) =>
        _factors.TryGetValue(column, out var factor) ? factor : null;

    public IEnumerable<(string Name, double Value)> BaseRates()
    {
        var multiplying = Components.Where(component => component.Link == Link.Log).ToArray();
        if (multiplying.Length > 0)
            yield return ("rate", Math.Exp(multiplying.Sum(AnchoredIntercept)));
        foreach (var component in Components.Where(component => component.Link != Link.Log))
        {
            yield return ($"1 + {Words.Of(component.Response)}", Math.Exp(AnchoredIntercept(component)));
            yield return ($"floor of {Words.Of(component.Response)}", component.Floor);
        }
    }

    public IEnumerable<(string Name, double Value)> Loadings() =>
        (_loadings?.Steps ?? []).Select(step => (Words.Of(step.Kind), step.Rate));

    /// <summary>The product of this peril's tables with that title, at one row: 1 if it has none.</summary>
    /// <returns>Null if the tariff lacks the peril, or has no price for the row.</returns>
    public double? Relativity(ComparedTable like, ComparedValue[] row)
    {
        double? effect = _peril is null ? null : 0;
        foreach (var table in Tables.Where(table => Level.Equality.Equals(table.Title, like.Title)))
        {
            var values = table
                .Columns.Select(column =>
                    Read(row.First(side => Level.Equality.Equals(side.Column, column)), table.IsMap)
                )
                .ToArray();
            if (values.Contains(null))
                return null;
            var (cell, multiplier) = table.Content.Layout.Locate(values[0]!.Value, values[^1]!.Value);
            effect += table.Content.Coefficients[cell] * (multiplier - AnchorOf(table.Content));
        }

        return effect is { } sum ? Math.Exp(sum) : null;
    }

    private static IEnumerable<ComparedTable> TablesOf(Component component, Rating rating)
    {
        string suffix = component.Link == Link.Log ? "" : $" (in 1 + {Words.Of(component.Response)})";
        foreach (var table in component.Terms.Select(term => TermTable.Of(rating, term)))
        {
            yield return new(string.Join(" × ", table.Columns.Order(Level.Equality)) + suffix, table, IsMap: false);
            if (table.NewPlaces is { } map)
                yield return new($"{table.Columns[0]}, new places{suffix}", map, IsMap: true);
        }
    }

    private static FactorValue? ReadNumber(RatingFactor rated, double number)
    {
        if (double.IsNaN(number) && !rated.HasMissingStandIn)
            return null;
        double taken = double.IsNaN(number) ? rated.MissingStandIn : number;
        if (rated.Factor.Transform != Transform.Log)
            return new FactorValue(0, number, taken);
        return taken > 0 ? new FactorValue(0, number, Math.Log(taken)) : null;
    }

    private double AnchoredIntercept(Component component)
    {
        var tables = component.Terms.Select(term => TermTable.Of(_rating, term));
        return component.Intercept + tables.Sum(table => table.Coefficients[0] * AnchorOf(table));
    }

    /// <summary>What a lone slope multiplies at its factor's anchor; 0 for any other table.</summary>
    private double AnchorOf(TermTable table)
    {
        string column = table.Columns[0];
        if (table.Layout.Axes is not [{ Kind: AxisKind.Slope }] || !_anchors.TryGetValue(column, out double anchor))
            return 0;
        return ReadNumber(_factors[column].Rated, anchor)?.Transformed ?? 0;
    }

    /// <returns>Null if a quote with this value would be refused.</returns>
    private FactorValue? Read(ComparedValue value, bool isCoordinate)
    {
        if (isCoordinate)
            return double.IsNaN(value.Number) ? null : new FactorValue(0, value.Number);

        var (rated, levels) = _factors[value.Column];
        bool takesNumber = rated.Factor.TakesNumber();
        if (takesNumber && value.Level is not null && double.IsNaN(value.Number))
            return null;
        if (rated.Factor.Transform != Transform.Unspecified)
            return ReadNumber(rated, value.Number);

        string level = takesNumber
            ? BandOf(rated, value.Number)
            : value.Level ?? value.Number.ToString(CultureInfo.InvariantCulture);
        return (levels.PlaceOf(level) ?? levels.Fallback) is { } place ? new FactorValue(place, value.Number) : null;
    }

    private static string BandOf(RatingFactor rated, double number)
    {
        var bands = new Bands(rated.Factor.Breaks);
        return double.IsNaN(number) ? TableAxis.MissingLabel : bands.Labels[bands.IndexOf(number)];
    }
}
