using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine;

/// <param name="Relativity">Of all components and perils, before any zoning, against the mean of the places.</param>
/// <param name="Actual">Claims, or for Tweedie the cost.</param>
/// <param name="Zone">Empty without zones.</param>
public sealed record PlaceFit(
    string Place,
    double? Latitude,
    double? Longitude,
    double Exposure,
    double Relativity,
    double Actual,
    double Expected,
    string Zone
);

/// <param name="Relativity">Against the mean of all places.</param>
public sealed record ZoneFit(string Zone, int Places, double Exposure, double Relativity);

/// <summary>
/// A factor's places with all components and perils together, and what grouping them into zones costs.
/// </summary>
public sealed record MapFit(string Factor, IReadOnlyList<PlaceFit> Places)
{
    /// <summary>The cheapest first.</summary>
    public IReadOnlyList<ZoneFit> Zones { get; init; } = [];

    /// <summary>The share of the variance of the places' log relativities that the zones keep.</summary>
    public double? VariationKept { get; init; }

    /// <summary>How far the zones move a place's relativity, as a share of it, on average over the exposure.</summary>
    public double? MeanChange { get; init; }

    /// <summary>On the rows fitted: Tweedie's at power 1.5, or Poisson's without amounts.</summary>
    public double? DevianceIncrease { get; init; }

    /// <param name="predicted">By the finished rating.</param>
    internal static MapFit Of(RatedMap map, Prediction predicted, ModelFrame frame, Calculation calculation)
    {
        var (places, zoning) = (map.Places, map.Zoning);
        var data = frame.Data;
        double[] rates = predicted.Frequency ?? predicted.Rates;
        double[] actual = places.ByPlace(predicted.Frequency is null ? data.RowLosses() : data.RowClaims(data.Perils));
        double[] expected = places.ByPlace([.. rates.Zip(data.Exposure, (rate, years) => rate * years)]);
        var where = new PlaceMap(places.Factor, data);
        static double? Known(double degrees) => double.IsNaN(degrees) ? null : degrees;
        PlaceFit Describe(int place) =>
            new(
                places.Rated.Levels[place],
                Known(where.Latitudes[place]),
                Known(where.Longitudes[place]),
                places.Years[place],
                places.Relativities[place],
                actual[place],
                expected[place],
                zoning?.Names[zoning.ZoneOfPlace[place]] ?? ""
            );

        int[] exposed = Selection.Where(places.Years.Length, place => places.Years[place] > 0);
        var fit = new MapFit(places.Factor.Column, Array.ConvertAll(exposed, Describe));
        if (zoning is null)
            return fit;
        double increase = Deviance(map.After, frame, calculation) - Deviance(map.Before, frame, calculation);
        return fit.WithZones() with { DevianceIncrease = increase };
    }

    private static double Deviance(Rating rating, ModelFrame frame, Calculation calculation)
    {
        var data = frame.Data;
        var family = data.HasAmounts ? new Family(TweedieMethod.DefaultPower) : Family.Poisson;
        var predicted = Prediction.Of(rating, data, frame.Weights, null, calculation.Aside());
        return family.Deviance(data.RowLosses(), data.Exposure, predicted.Rates);
    }

    private static double Mean(IEnumerable<PlaceFit> places, Func<PlaceFit, double> figure) =>
        places.Sum(place => place.Exposure * figure(place)) / places.Sum(place => place.Exposure);

    private MapFit WithZones()
    {
        static ZoneFit ZoneOf(IGrouping<string, PlaceFit> places) =>
            new(
                places.Key,
                places.Count(),
                places.Sum(place => place.Exposure),
                Mean(places, place => place.Relativity)
            );

        var zones = Places.GroupBy(place => place.Zone).Select(ZoneOf).ToDictionary(zone => zone.Zone);
        double Change(PlaceFit place) => zones[place.Zone].Relativity / place.Relativity;
        double middle = Mean(Places, place => Math.Log(place.Relativity));
        double variance = Mean(Places, place => Math.Pow(Math.Log(place.Relativity) - middle, 2));
        double lost = Mean(Places, place => Math.Pow(Math.Log(Change(place)), 2));
        return this with
        {
            Zones = [.. zones.Values.OrderBy(zone => zone.Relativity)],
            VariationKept = variance > 0 ? Math.Max(0, 1 - lost / variance) : 1,
            MeanChange = Mean(Places, place => Math.Abs(Change(place) - 1)),
        };
    }
}
