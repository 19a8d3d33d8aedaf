using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>
/// A model's places on the map: their relativities, their zones, and what the model leaves unexplained.
/// </summary>
internal static class MapSection
{
    public static IEnumerable<XElement?> Of(ModelFit model) =>
        model.Maps.Count > 0 ? model.Maps.SelectMany(Of) : [Charts(model.Components.SelectMany(OfComponent))];

    private static IEnumerable<XElement?> Of(MapFit map)
    {
        yield return E("h4", $"The map of {map.Factor}");
        yield return Note(
            "The relativities combine frequency, severity and all perils, and are relative to the portfolio's mean. In "
                + "the residual map, squares with little exposure are shrunk towards 1, "
                + "and a wide patch of one colour is a region that the model misprices."
        );
        var ofZone = map.Zones.ToDictionary(zone => zone.Zone, zone => zone.Relativity);
        yield return Charts([
            PlaceChart.Of($"{map.Factor}: combined relativities", map.Places, square =>
                Mean(square, place => place.Relativity)
            ),
            ofZone.Count == 0
                ? null
                : PlaceChart.Of($"{map.Factor}: the zones' relativities", map.Places, square =>
                    ofZone[square.MaxBy(place => place.Exposure)!.Zone]
                ),
            Residuals(map),
        ]);
        if (map.Zones.Count == 0)
            yield break;

        yield return Note(
            $"The tariff has {Words.Count(map.Zones.Count, "zone")} for {Words.Count(map.Places.Count, "place")}. They "
                + $"keep {Words.Percent(map.VariationKept)} of the variation between places, move a place's price by "
                + $"{Words.Percent(map.MeanChange)} on average, and add {map.DevianceIncrease:N1} to the deviance of "
                + "the policies fitted. The GLMs' tables of relativities show the places before zoning."
        );
        yield return Table(
            $"The zones of {map.Factor}",
            map.Zones,
            new("Zone", zone => zone.Zone),
            new("Places", zone => zone.Places),
            new("Exposure (policy-years)", zone => zone.Exposure),
            new("Relativity", zone => zone.Relativity)
        );
    }

    /// <summary>A result that an earlier release stored has its places only in each component's terms.</summary>
    private static IEnumerable<XElement?> OfComponent(ComponentFit component)
    {
        static PlaceFit PlaceOf(LevelFit level) =>
            new()
            {
                Place = level.Level,
                Latitude = level.Latitude,
                Longitude = level.Longitude,
                Exposure = level.Exposure,
                Relativity = level.Relativity,
            };

        foreach (var term in component.Terms)
        {
            PlaceFit[] places =
            [
                .. term.Levels.Where(level => level is { HasLatitude: true, Exposure: > 0 }).Select(PlaceOf),
            ];
            double mean = Mean(places, place => place.Relativity);
            string title = $"{GlmSection.Title(component)}: {term.Name}, against the mean";
            yield return PlaceChart.Of(title, places, square => Mean(square, place => place.Relativity) / mean);
        }
    }

    private static XElement? Residuals(MapFit map)
    {
        // Both sides get what a three-hundredth of the portfolio expects, or a mean place if that is more.
        const int MostSquaresOfFullWeight = 300;
        double prior = map.Places.Sum(place => place.Expected) / Math.Min(map.Places.Count, MostSquaresOfFullWeight);
        double RatioOf(PlaceFit[] square) =>
            (prior + square.Sum(place => place.Actual)) / (prior + square.Sum(place => place.Expected));
        return PlaceChart.Of($"{map.Factor}: residuals, as actual / expected", map.Places, RatioOf);
    }

    private static double Mean(PlaceFit[] places, Func<PlaceFit, double> figure) =>
        places.Sum(place => place.Exposure * figure(place)) / places.Sum(place => place.Exposure);
}
