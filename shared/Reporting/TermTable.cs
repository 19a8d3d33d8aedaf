using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>A stored tariff's term, whatever its form, as one table to export.</summary>
/// <param name="Columns">What each side reads.</param>
/// <param name="Coefficients">By cell of the layout.</param>
/// <param name="NewPlaces">
/// For a factor with a location: the table, by coordinates, for levels that the fit never saw.
/// </param>
public sealed record TermTable(
    IReadOnlyList<string> Columns,
    TableLayout Layout,
    IReadOnlyList<double> Coefficients,
    TermTable? NewPlaces = null
)
{
    /// <exception cref="InputException">The term has a form that this release does not know.</exception>
    public static TermTable Of(Rating rating, Term term)
    {
        RatingFactor[] factors =
        [
            .. term.Factors.Select(column => rating.Factors.First(rated => rated.Factor.Column == column)),
        ];
        switch (term.FormCase)
        {
            case Term.FormOneofCase.Table:
                return new TermTable(term.Factors, LayoutOf(factors.Select(OwnAxis)), term.Table.Coefficients);
            case Term.FormOneofCase.Banded:
                var axes = factors.Zip(term.Banded.Sides, BandedAxis);
                return new TermTable(term.Factors, LayoutOf(axes), term.Banded.Coefficients);
            case Term.FormOneofCase.Places:
                var map = MapOf(factors[0].Factor.Location, term.Places.Map);
                return new TermTable(term.Factors, LayoutOf(factors.Select(OwnAxis)), term.Places.Coefficients, map);
            default:
                throw new InputException("rating", "a term has a form that this release does not know");
        }
    }

    private static TermTable MapOf(Location location, BandedTable map)
    {
        var axes = map.Sides.Select(side => TableAxis.OfBands(side.Breaks, hasMissingRow: false));
        return new TermTable([location.Latitude, location.Longitude], LayoutOf(axes), map.Coefficients);
    }

    private static TableAxis OwnAxis(RatingFactor rated) =>
        rated.Levels.Count == 0 ? TableAxis.Slope : TableAxis.OfLevels(rated.Levels, []);

    private static TableAxis BandedAxis(RatingFactor rated, TableSide side) =>
        rated.Levels.Count == 0
            ? TableAxis.OfBands(side.Breaks, rated.HasMissingStandIn)
            : TableAxis.OfLevels(rated.Levels, side.LevelRows);

    private static TableLayout LayoutOf(IEnumerable<TableAxis> axes)
    {
        TableAxis[] sides = [.. axes];
        return new TableLayout(sides[0], sides.ElementAtOrDefault(1));
    }
}
