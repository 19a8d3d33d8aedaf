using System.Xml.Linq;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>A ratio by place, on a map. Places that share a square are shown as one.</summary>
internal static class PlaceChart
{
    private const double Side = 330;
    private const int FewestSquares = 25;
    private const int MostSquares = 60;

    // A far island must not shrink the mainland to a dot, so the map ends this many interquartile ranges beyond the
    // quartiles.
    private const double Fence = 3;

    /// <param name="ratioOf">Of the places in one square; above 0, and around 1.</param>
    public static XElement? Of(string title, IEnumerable<PlaceFit> places, Func<PlaceFit[], double> ratioOf)
    {
        PlaceFit[] placed = [.. places.Where(place => place.HasLatitude)];
        PlaceFit[] shown = Near(Near(placed, place => place.Latitude), place => place.Longitude);
        if (shown.Length < 2)
            return null;

        double north = shown.Max(place => place.Latitude);
        double south = shown.Min(place => place.Latitude);
        double west = shown.Min(place => place.Longitude);
        double eastScale = Math.Cos(double.DegreesToRadians((north + south) / 2));
        double groundWidth = (shown.Max(place => place.Longitude) - west) * eastScale;
        double extent = Math.Max(Math.Max(north - south, groundWidth), double.Epsilon);
        int across = Math.Clamp(2 * (int)Math.Sqrt(shown.Length), FewestSquares, MostSquares);
        int SquareOf(double distance) => (int)Math.Round(distance / extent * (across - 1));

        var squares = shown
            .GroupBy(place =>
                (Row: SquareOf(north - place.Latitude), Column: SquareOf((place.Longitude - west) * eastScale))
            )
            .Select(square =>
                (square.Key.Row, square.Key.Column, Name: NameOf([.. square]), Relativity: ratioOf([.. square]))
            )
            .ToArray();
        var scale = new HeatScale(squares.Select(square => square.Relativity));
        double size = Side / across;
        double left = (Svg.Width - size * (SquareOf(groundWidth) + 1)) / 2;
        double bottom = size * (SquareOf(north - south) + 1);
        var tiles = squares.Select(square =>
            Svg.Tile(
                left + square.Column * size,
                square.Row * size,
                size,
                size,
                scale.ColourOf(square.Relativity),
                $"{square.Name}: {square.Relativity:F2}"
            )
        );

        string leftOut =
            shown.Length < placed.Length
                ? $", without {Words.Count(placed.Length - shown.Length, "remote place")}"
                : "";
        return Svg.Figure(
            $"{title}{leftOut}",
            bottom + HeatScale.LegendHeight,
            [tiles, scale.Legend(bottom)],
            legend: null
        );
    }

    private static PlaceFit[] Near(PlaceFit[] places, Func<PlaceFit, double> degrees)
    {
        if (places.Length == 0)
            return places;
        double[] sorted = [.. places.Select(degrees).Order()];
        double lower = sorted[sorted.Length / 4];
        double upper = sorted[3 * sorted.Length / 4];
        double reach = upper > lower ? Fence * (upper - lower) : double.PositiveInfinity;
        return Array.FindAll(places, place => degrees(place) >= lower - reach && degrees(place) <= upper + reach);
    }

    private static string NameOf(PlaceFit[] places)
    {
        string largest = places.MaxBy(place => place.Exposure)!.Place;
        return places.Length > 1 ? $"{largest} and {places.Length - 1} more" : largest;
    }
}
