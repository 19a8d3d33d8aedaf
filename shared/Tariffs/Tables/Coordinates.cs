namespace Ratewright.Tariffs;

/// <summary>What counts as a point on the globe, and as one on a factor's map.</summary>
internal static class Coordinates
{
    public const double Pole = 90;

    /// <summary>Some sources count degrees east from 0 to 360.</summary>
    public const double FullTurn = 360;

    private const int MostAreas = 50;

    /// <exception cref="InputException">The numbers cannot be degrees, or lie off the map.</exception>
    public static void Check(Location location, double latitude, double longitude, string field)
    {
        CheckDegrees(location, latitude, longitude, field);
        if (IsOnMap(location, latitude, longitude))
            return;
        string hint = IsOnMap(location, longitude, latitude) ? "; are the two swapped?" : "";
        throw new InputException(
            field,
            $"the point at '{location.Latitude}' {latitude} and '{location.Longitude}' {longitude} lies far outside "
                + $"the map that the tariff was fitted on{hint}"
        );
    }

    /// <exception cref="InputException">The numbers cannot be degrees.</exception>
    public static void CheckDegrees(Location location, double latitude, double longitude, string field)
    {
        if (Math.Abs(latitude) > Pole)
            throw new InputException(
                field,
                $"'{location.Latitude}' has {latitude}, which is not a latitude in degrees"
            );
        if (Math.Abs(longitude) > FullTurn)
            throw new InputException(
                field,
                $"'{location.Longitude}' has {longitude}, which is not a longitude in degrees"
            );
    }

    /// <exception cref="InputException">Some area is no box on the globe.</exception>
    public static void CheckAreas(IReadOnlyList<MapArea> areas)
    {
        const string Field = "location.areas";
        Require.That(areas.Count <= MostAreas, Field, $"may be at most {MostAreas}");
        foreach (var (south, north, west, east) in areas)
        {
            Require.That(
                -Pole <= south && south < north && north <= Pole,
                Field,
                "each needs south below north, from -90 to 90"
            );
            Require.That(
                west < east,
                Field,
                "each needs west below east; across the 180th meridian, count on, as in 178 to 182"
            );
        }

        bool fitsGlobe = areas.Count == 0 || areas.Max(area => area.East) - areas.Min(area => area.West) <= FullTurn;
        Require.That(fitsGlobe, Field, "together they may span at most 360 degrees of longitude");
    }

    public static bool IsOnMap(Location location, double latitude, double longitude)
    {
        double east = Wrapped(location, longitude);
        bool Holds(MapArea area) =>
            latitude >= area.South && latitude <= area.North && east >= area.West && east <= area.East;
        return location.Areas.Count == 0 || location.Areas.Any(Holds);
    }

    /// <summary>The longitude opposite the map's middle, from which a turn is counted; null without areas.</summary>
    public static double? Seam(Location location)
    {
        if (location.Areas.Count == 0)
            return null;
        double middle = (location.Areas.Min(area => area.West) + location.Areas.Max(area => area.East)) / 2;
        return middle - FullTurn / 2;
    }

    /// <summary>The same meridian as the map counts it.</summary>
    public static double Wrapped(Location location, double longitude) =>
        Seam(location) is { } seam ? Wrapped(longitude, seam) : longitude;

    /// <summary>The same meridian within one turn east of the seam.</summary>
    public static double Wrapped(double longitude, double seam) =>
        longitude - FullTurn * Math.Floor((longitude - seam) / FullTurn);
}
