namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Finds the parts of the globe in which a portfolio lies, and the rows whose coordinates must be wrong.
/// </summary>
/// <remarks>
/// Points that lie near each other form a cluster, and a cluster with a margin around it is an area of the map. A
/// cluster is left out if it is the point (0, 0), or is remote and either tiny or the mainland with its coordinates
/// swapped.
/// </remarks>
internal static class MapFinder
{
    private const int MostAreas = 20;

    // In degrees of latitude, of 111 km each. The margin is a quarter of the map's extent, within these bounds.
    private const double LeastMargin = 1;
    private const double MostMargin = 3;

    // A cluster is remote beyond twice the map's extent, and at least so many degrees.
    private const double LeastRemoteness = 5;

    // So many points together are a real island, however remote.
    private const int FewestOfIsland = 10;

    // No more of the points than this can be errors of one kind.
    private const double MostShareStray = 0.25;

    /// <summary>The location with its areas. Rows that lie in none of them are warned of.</summary>
    /// <exception cref="InputException">The coordinates cannot be degrees.</exception>
    public static Location Complete(Factor factor, RatingData data, Calculation calculation)
    {
        var location = factor.Location!;
        var latitudes = Covariate.Of(data.Column(location.Latitude));
        var longitudes = Covariate.Of(data.Column(location.Longitude));
        HashSet<Point> points = [];
        for (int row = 0; row < data.Rows; row++)
        {
            var point = new Point(latitudes[row], longitudes[row]);
            bool isKnown = !double.IsNaN(point.North + point.East);
            if (isKnown && points.Add(point))
                Coordinates.CheckDegrees(location, point.North, point.East, "factors");
        }

        if (location.Areas.Count == 0 && points.Count > 0)
            location = location with { Areas = AreasOf([.. points]) };
        points.RemoveWhere(point => Coordinates.IsOnMap(location, point.North, point.East));
        if (points.Count > 0)
            WarnOfRows(factor, points, row => new Point(latitudes[row], longitudes[row]), data, calculation);
        return location;
    }

    private static void WarnOfRows(
        Factor factor,
        HashSet<Point> offMap,
        Func<int, Point> pointOf,
        RatingData data,
        Calculation calculation
    )
    {
        int[] rows = Selection.Where(data.Rows, row => offMap.Contains(pointOf(row)));
        var places = data.Column(factor.Column);
        string PlaceOf(int row) =>
            $"{places.RequireLevels()[places.RowCodes[row]]} at ({pointOf(row).North}, {pointOf(row).East})";
        string[] examples = [.. rows.Select(PlaceOf).Distinct()];
        calculation.Warn(
            "rows_off_the_map",
            $"The coordinates of '{factor.Column}' lie far outside the map of the other places in {rows.Length:N0} "
                + $"of the rows, such as {examples[0]}, and are not used. Correct them if they are swapped or stand "
                + "for an unknown place. If they are right, give the factor's location its areas.",
            rows.Length,
            examples
        );
    }

    private static MapArea[] AreasOf(Point[] given)
    {
        double seam = SeamOf(given);
        Point[] points = Array.ConvertAll(given, point => point with { East = Coordinates.Wrapped(point.East, seam) });
        double extent = ExtentOf(points);
        double margin = Math.Clamp(extent / 4, LeastMargin, MostMargin);
        var clusters = Clusters(points, margin);
        for (double size = 2 * margin; clusters.Count > MostAreas; size *= 2)
            clusters = Clusters(points, size);

        var mainland = AreaAround(clusters[0], margin, seam);
        var onMainland = new Location("", "") { Areas = [mainland] };
        bool IsStray(Point[] cluster)
        {
            if (cluster.All(point => point.North == 0 && point.East % Coordinates.FullTurn == 0))
                return true;
            bool isRemote = cluster.All(point => Distance(point, mainland) > Math.Max(2 * extent, LeastRemoteness));
            bool isSwapped = cluster.All(point =>
                Coordinates.IsOnMap(onMainland, Coordinates.Wrapped(point.East, -Coordinates.FullTurn / 2), point.North)
            );
            bool isFew = cluster.Length <= MostShareStray * points.Length;
            return isFew && (isSwapped || (isRemote && cluster.Length < FewestOfIsland));
        }

        var islands = clusters.Skip(1).Where(cluster => !IsStray(cluster));
        return [mainland, .. islands.Select(cluster => AreaAround(cluster, margin, seam))];
    }

    /// <summary>
    /// The middle of the widest gap between the meridians, such that the median point keeps its longitude.
    /// </summary>
    private static double SeamOf(Point[] points)
    {
        double[] meridians = [.. points.Select(point => Coordinates.Wrapped(point.East, 0)).Distinct().Order()];
        var gaps = meridians.Zip(meridians.Skip(1).Append(meridians[0] + Coordinates.FullTurn));
        var (west, east) = gaps.MaxBy(gap => gap.Second - gap.First);
        double median = points.Select(point => point.East).Order().ElementAt(points.Length / 2);
        return Coordinates.Wrapped((west + east) / 2, median - Coordinates.FullTurn);
    }

    /// <summary>
    /// In degrees of latitude: twice the larger interquartile range, which stray points do not stretch.
    /// </summary>
    private static double ExtentOf(Point[] points)
    {
        double[] north = [.. points.Select(point => point.North).Order()];
        double[] east = [.. points.Select(point => point.East).Order()];
        static double Interquartile(double[] rising) => rising[3 * (rising.Length - 1) / 4] - rising[rising.Length / 4];
        return 2 * Math.Max(Interquartile(north), Interquartile(east) * WidthOfDegree(north[north.Length / 2]));
    }

    /// <summary>The points in squares that touch, the largest cluster first.</summary>
    private static List<Point[]> Clusters(Point[] points, double size)
    {
        var bySquare = points.ToLookup(point =>
            ((int)Math.Floor(point.North / size), (int)Math.Floor(point.East / size))
        );
        var unvisited = bySquare.Select(square => square.Key).ToHashSet();
        List<Point[]> clusters = [];
        foreach (var start in bySquare.Select(square => square.Key).Where(unvisited.Remove))
        {
            List<(int Row, int Column)> squares = [start];
            for (int next = 0; next < squares.Count; next++)
            {
                var (row, column) = squares[next];
                var neighbours =
                    from up in Enumerable.Range(-1, 3)
                    from across in Enumerable.Range(-1, 3)
                    select (row + up, column + across);
                squares.AddRange(neighbours.Where(unvisited.Remove));
            }

            clusters.Add([.. squares.SelectMany(square => bySquare[square])]);
        }

        return [.. clusters.OrderByDescending(cluster => cluster.Length)];
    }

    /// <summary>Its sides are moved out to tenths of a degree.</summary>
    private static MapArea AreaAround(Point[] cluster, double margin, double seam)
    {
        static double Down(double degrees) => Math.Floor(10 * degrees) / 10;
        static double Up(double degrees) => Math.Ceiling(10 * degrees) / 10;

        // Short of the seam by a hair, so that rounding cannot make the areas span more than a turn.
        const double Hair = 1e-9;
        double across = margin / WidthOfDegree(cluster.Average(point => point.North));
        return new MapArea(
            Math.Max(-Coordinates.Pole, Down(cluster.Min(point => point.North) - margin)),
            Math.Min(Coordinates.Pole, Up(cluster.Max(point => point.North) + margin)),
            Math.Max(seam + Hair, Down(cluster.Min(point => point.East) - across)),
            Math.Min(seam + Coordinates.FullTurn - Hair, Up(cluster.Max(point => point.East) + across))
        );
    }

    /// <summary>In degrees of latitude.</summary>
    private static double Distance(Point point, MapArea area)
    {
        double up = point.North - Math.Clamp(point.North, area.South, area.North);
        double across = point.East - Math.Clamp(point.East, area.West, area.East);
        return double.Hypot(up, across * WidthOfDegree((area.South + area.North) / 2));
    }

    /// <summary>That of a degree of longitude, in degrees of latitude.</summary>
    private static double WidthOfDegree(double latitude) => Math.Cos(double.DegreesToRadians(latitude));

    private readonly record struct Point(double North, double East);
}
