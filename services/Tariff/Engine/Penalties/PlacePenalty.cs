namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Places on a map. Each takes the map's smooth surface where it lies, plus a deviation of its own.</summary>
/// <remarks>
/// The cells are the places and then the map's squares, which no row touches and which price new places.
/// </remarks>
internal sealed class PlacePenalty : IPenalty
{
    private const int MostWaves = 400;

    // Standard deviations, on the log scale.
    private static readonly double[] OwnDeviations = [0, 0.04, 0.08, 0.15, 0.3];

    private readonly PlaceMap _map;
    private readonly SurfacePenalty _surface;

    public PlacePenalty(PlaceMap map)
    {
        _map = map;

        // A wave's variance falls with the fourth power of its frequency, as under a thin-plate spline.
        double Variance(int north, int east)
        {
            double squaredFrequency = north * north / map.Aspect + east * east * map.Aspect;
            return Math.Pow(1 + squaredFrequency, -2);
        }

        var north = SidePatterns.OfCoordinate(map.North.Labels.Count);
        var east = SidePatterns.OfCoordinate(map.East.Labels.Count);
        _surface = new SurfacePenalty(north, east, Variance, MostWaves);
    }

    public int Shapes => OwnDeviations.Length;

    public Func<Strength, IPosterior> Given(double[] information)
    {
        int[] anchors = [.. _map.SquareOfPlace, .. Selection.All(_map.Squares)];
        var byShape = new Func<Strength, IPosterior>?[Shapes];
        Func<Strength, IPosterior> Prepare(int shape)
        {
            var ownVariance = new double[information.Length];
            Array.Fill(ownVariance, Math.Pow(OwnDeviations[shape], 2), 0, _map.SquareOfPlace.Length);
            var places = new AnchoredCells(information, anchors, _map.Squares, ownVariance);
            var surfaceAt = _surface.Given(places.AnchorInformation);
            return strength => places.Around(surfaceAt(strength));
        }

        return strength => (byShape[strength.Shape] ??= Prepare(strength.Shape))(strength);
    }
}
