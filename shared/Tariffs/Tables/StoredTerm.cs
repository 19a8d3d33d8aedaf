using System.Runtime.CompilerServices;

namespace Ratewright.Tariffs;

/// <summary>A rating's term, checked and ready to evaluate on a risk.</summary>
/// <param name="First">Where a risk holds the value that the first side reads.</param>
/// <param name="Second">The same for the second side; the first's again if there is none.</param>
/// <param name="NewPlaces">What stands in for it at a place that the fit never saw.</param>
internal sealed record StoredTerm(
    int First,
    int Second,
    TableLayout Layout,
    double[] Coefficients,
    StoredTerm? NewPlaces
)
{
    /// <summary>What each side reads: a factor, or for a map a coordinate.</summary>
    public required IReadOnlyList<string> Columns { get; init; }

    public bool HasSlope => Layout.Axes.Any(axis => axis.Kind == AxisKind.Slope);

    /// <summary>For each side, where a risk holds the value that it reads.</summary>
    public int[] Sides => Layout.Axes.Count == 1 ? [First] : [First, Second];

    /// <exception cref="InputException">The term does not match the factors.</exception>
    public static StoredTerm Of(Term term, RiskReader reader)
    {
        string name = $"the term '{string.Join(" × ", term.Factors)}'";
        int[] indices = [.. term.Factors.Select(reader.IndexOf)];
        bool namesFactors = indices.Length is 1 or 2 && !indices.Contains(-1);
        Require.That(namesFactors, "rating", $"{name} must name one or two of the factors");

        RatingFactor[] factors = [.. indices.Select(index => reader.Factors[index].Rated)];
        bool isBanded = term.Sides.Count > 0;
        Require.That(!isBanded || term.Sides.Count == factors.Length, "rating", $"{name} needs a side for each factor");
        bool isOfPlaces = factors.Any(rated => rated.Factor.Location is not null);
        bool mapFits = isOfPlaces ? factors.Length == 1 && term.NewPlaces?.Sides.Count == 2 : term.NewPlaces is null;
        Require.That(mapFits, "rating", $"{name} needs a map if, and only if, its one factor has a location");

        var axes = factors.Select((rated, side) => isBanded ? rated.AxisOf(term.Sides[side]) : rated.OwnAxis);
        var map = term.NewPlaces is null ? null : MapOf(term.NewPlaces, indices[0], reader, name);
        string[] columns = [.. factors.Select(rated => rated.Factor.Column)];
        return Checked(indices, columns, [.. axes], term.Table, map, name);
    }

    /// <summary>What the term adds to η.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Effect(FactorValue[] risk)
    {
        var table = risk[First].Level == RiskReader.NewPlace ? NewPlaces! : this;
        var (cell, multiplier) = table.Layout.Locate(risk[table.First], risk[table.Second]);
        return table.Coefficients[cell] * multiplier;
    }

    private static StoredTerm MapOf(Term map, int factor, RiskReader reader, string name)
    {
        int latitudeIndex = reader.LatitudeIndex(factor);
        var (latitude, longitude) = reader.Factors[factor].Factor.Location!;
        TableAxis[] axes = [.. map.Sides.Select(side => TableAxis.OfBands(side.Breaks, hasMissingRow: false))];
        return Checked(
            [latitudeIndex, latitudeIndex + 1],
            [latitude, longitude],
            axes,
            map.Table,
            null,
            $"the map of {name}"
        );
    }

    private static StoredTerm Checked(
        int[] indices,
        string[] columns,
        TableAxis[] axes,
        CoefficientTable table,
        StoredTerm? map,
        string name
    )
    {
        var layout = new TableLayout(axes[0], axes.ElementAtOrDefault(1));
        bool isFilled = table.Coefficients.Count == layout.Cells && table.Coefficients.All(double.IsFinite);
        Require.That(isFilled, "rating", $"{name} needs one finite coefficient per level");
        return new StoredTerm(indices[0], indices[^1], layout, [.. table.Coefficients], map) { Columns = columns };
    }
}
