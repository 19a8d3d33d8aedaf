namespace Ratewright.Tariffs;

/// <summary>What counts as a point on the globe.</summary>
internal static class Coordinates
{
    private const double Pole = 90;

    // Some sources count degrees east from 0 to 360.
    private const double FullTurn = 360;

    /// <exception cref="InputException">The numbers cannot be degrees.</exception>
    public static void Check(Location location, double latitude, double longitude, string field)
    {
        if (Math.Abs(latitude) > Pole)
            throw new InputException(field, $"'{location.Latitude}' has {latitude}, which is no latitude in degrees");
        if (Math.Abs(longitude) > FullTurn)
            throw new InputException(
                field,
                $"'{location.Longitude}' has {longitude}, which is no longitude in degrees"
            );
    }
}
