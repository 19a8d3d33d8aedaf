using System.Globalization;
using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>A table of one tariff, under the title by which another's is matched with it.</summary>
/// <param name="Title">
/// Its columns in alphabetical order, and its component unless its relativities multiply the price.
/// </param>
/// <param name="IsMap">Its sides are coordinates, and no factors.</param>
internal sealed record ComparedTable(string Title, StoredTerm Content, bool IsMap)
{
    public IReadOnlyList<string> Columns => Content.Columns;
}

/// <summary>One peril of one tariff, ready to be read at the rows that it shares with another's.</summary>
internal sealed class ComparedPeril
{
    private readonly RiskReader _reader;
    private readonly IReadOnlyDictionary<string, double> _anchors;
    private readonly RatedPeril? _peril;

    /// <param name="anchors">
    /// By column, the number at which a slope's relativity is 1, the same for both tariffs.
    /// </param>
    public ComparedPeril(RatedPerils rated, string name, IReadOnlyDictionary<string, double> anchors)
    {
        _reader = rated.Reader;
        _anchors = anchors;
        _peril = rated.Perils.FirstOrDefault(peril => peril.Name == name);
        Tables = [.. Components.SelectMany(TablesOf)];
    }

    public IReadOnlyList<ComparedTable> Tables { get; }

    private IEnumerable<BaseStep> Components => _peril?.Tables.Components ?? [];

    /// <returns>Null if the tariff does not rate that column.</returns>
    public FactorReader? Factor(string column) =>
        _reader.IndexOf(column) is >= 0 and var place ? _reader.Factors[place] : null;

    public IEnumerable<(string Name, double Value)> BaseRates()
    {
        var multiplying = Components.Where(rate => rate.Component.Link == Link.Log).ToArray();
        if (multiplying.Length > 0)
            yield return ("rate", Math.Exp(multiplying.Sum(AnchoredIntercept)));
        foreach (var rate in Components.Where(rate => rate.Component.Link != Link.Log))
        {
            yield return ($"1 + {rate.Label}", Math.Exp(AnchoredIntercept(rate)));
            yield return ($"floor of {rate.Label}", rate.Component.Floor);
        }
    }

    public IEnumerable<(string Name, double Value)> Loadings() =>
        (_peril?.Steps.Stated ?? []).Select(step => (Words.Of(step.Kind), step.Rate));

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

    private static IEnumerable<ComparedTable> TablesOf(BaseStep rate)
    {
        string suffix = rate.Component.Link == Link.Log ? "" : $" (in 1 + {rate.Label})";
        foreach (var table in rate.Terms)
        {
            yield return new(string.Join(" × ", table.Columns.Order(Level.Equality)) + suffix, table, IsMap: false);
            if (table.NewPlaces is { } map)
                yield return new($"{table.Columns[0]}, new places{suffix}", map, IsMap: true);
        }
    }

    /// <returns>Null if a quote with this number would be refused.</returns>
    private static FactorValue? ReadNumber(FactorReader factor, double number)
    {
        try
        {
            return factor.Read(number, new Calculation());
        }
        catch (InputException)
        {
            return null;
        }
    }

    private double AnchoredIntercept(BaseStep rate) =>
        rate.Component.Intercept + rate.Terms.Sum(table => table.Coefficients[0] * AnchorOf(table));

    /// <summary>What a lone slope multiplies at its factor's anchor; 0 for any other table.</summary>
    private double AnchorOf(StoredTerm table)
    {
        string column = table.Columns[0];
        if (table.Layout.Axes is not [{ Kind: AxisKind.Slope }] || !_anchors.TryGetValue(column, out double anchor))
            return 0;
        return ReadNumber(Factor(column)!, anchor)?.Transformed ?? 0;
    }

    /// <returns>Null if a quote with this value would be refused.</returns>
    private FactorValue? Read(ComparedValue value, bool isCoordinate)
    {
        if (isCoordinate)
            return double.IsNaN(value.Number) ? null : new FactorValue(0, value.Number);

        var factor = Factor(value.Column)!;
        bool isText = value.Level is not null && double.IsNaN(value.Number);
        if (factor.TakesNumber)
            return isText ? null : ReadNumber(factor, value.Number);

        string level = value.Level ?? value.Number.ToString(CultureInfo.InvariantCulture);
        return (factor.PlaceOf(level) ?? factor.Fallback) is { } place ? new FactorValue(place, value.Number) : null;
    }
}
