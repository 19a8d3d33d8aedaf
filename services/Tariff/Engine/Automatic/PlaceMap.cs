namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Where a factor's levels lie, and a grid over them whose lines are closer where places are.</summary>
/// <remarks>Each side of the grid has one more row, for a place without coordinates.</remarks>
internal sealed class PlaceMap
{
    private const int MostBins = 64;
    private const double MostAspect = 5;

    /// <exception cref="InputException">No row has coordinates on the map.</exception>
    public PlaceMap(CodedFactor factor, RatingData data)
    {
        var location = factor.Factor.Location!;
        var places = factor.Categories!;
        var latitudes = Covariate.Of(data.Column(location.Latitude));
        var longitudes = Covariate.Of(data.Column(location.Longitude));
        var years = new double[places.Labels.Length];
        Latitudes = new double[years.Length];
        Longitudes = new double[years.Length];
        for (int row = 0; row < data.Rows; row++)
        {
            if (
                double.IsNaN(latitudes[row] + longitudes[row])
                || !Coordinates.IsOnMap(location, latitudes[row], longitudes[row])
            )
                continue;
            double longitude = Coordinates.Wrapped(location, longitudes[row]);

            // A running mean, which stays exact while a place's rows agree.
            int place = places[row];
            years[place] += data.Exposure[row];
            Latitudes[place] += (latitudes[row] - Latitudes[place]) * (data.Exposure[row] / years[place]);
            Longitudes[place] += (longitude - Longitudes[place]) * (data.Exposure[row] / years[place]);
        }

        Require.That(years.Sum() > 0, "factors", $"no row has coordinates on the map of '{factor.Column}'");
        foreach (int place in Selection.Where(years.Length, place => years[place] == 0))
        {
            Latitudes[place] = double.NaN;
            Longitudes[place] = double.NaN;
        }

        var north = SpreadOf(Latitudes);
        var east = SpreadOf(Longitudes);
        North = AxisOf(north);
        East = AxisOf(east);
        double width = Extent(east) * Math.Cos(double.DegreesToRadians(north.Median));
        Aspect = width > 0 ? Math.Clamp(Extent(north) / width, 1 / MostAspect, MostAspect) : 1;
        SquareOfPlace =
        [
            .. Latitudes.Zip(Longitudes, (latitude, longitude) =>
                Square(RowOf(North, latitude), RowOf(East, longitude))
            ),
        ];
    }

    /// <summary>By place; NaN without coordinates.</summary>
    public double[] Latitudes { get; }

    public double[] Longitudes { get; }

    public TableAxis North { get; }

    public TableAxis East { get; }

    /// <summary>The map's height over its width, on the ground.</summary>
    public double Aspect { get; }

    public int[] SquareOfPlace { get; }

    public int Squares => (North.Labels.Count + 1) * (East.Labels.Count + 1);

    /// <summary>The table that prices a new place.</summary>
    /// <param name="effects">By square.</param>
    public Term ToTerm(string column, double[] effects)
    {
        var coefficients =
            from north in Enumerable.Range(0, North.Labels.Count)
            from east in Enumerable.Range(0, East.Labels.Count)
            select effects[Square(north, east)];
        return new Term([column], new CoefficientTable([.. coefficients]))
        {
            Sides = [new TableSide(North.Breaks, []), new TableSide(East.Breaks, [])],
        };
    }

    private static NumberSpread SpreadOf(double[] degrees) =>
        NumberSpread.Of(degrees, Array.ConvertAll(degrees, _ => 1.0));

    /// <summary>
    /// Lines run near the middle between two places, so that a new place goes with its nearer neighbour.
    /// </summary>
    private static TableAxis AxisOf(NumberSpread spread)
    {
        double Line(int start)
        {
            double third = (spread.Values[start] - spread.Values[start - 1]) / 3;
            return NumberSpread.Roundest(spread.Values[start - 1] + third, spread.Values[start] - third);
        }

        return TableAxis.OfBands([.. spread.BinStarts(MostBins).Select(Line).Distinct()], hasMissingRow: false);
    }

    /// <summary>From the second fifth of the places to the fourth, which a few far islands do not stretch.</summary>
    private static double Extent(NumberSpread spread)
    {
        double[] means = [.. spread.Bands(5).Select(band => band.Mean)];
        return means.Length < 5 ? means[^1] - means[0] : means[3] - means[1];
    }

    private static int RowOf(TableAxis axis, double degrees) =>
        double.IsNaN(degrees) ? axis.Labels.Count : axis.RowOf(new FactorValue(0, degrees));

    private int Square(int north, int east) => north * (East.Labels.Count + 1) + east;
}
