using MathNet.Numerics.RootFinding;

namespace Ratewright.Tariff.Engine.Projections;

internal enum TrendKind
{
    Frequency = 1,
    Severity,
}

/// <summary>The yearly rate of change that the developed claims show, with its 95% interval.</summary>
/// <remarks>
/// The rate is e^b − 1, with b the slope on time of a Poisson GLM of the counts or of a gamma GLM of the claims. The
/// standard error is widened if the periods stray from the line by more than chance explains.
/// </remarks>
internal sealed record ObservedTrend(TrendKind Kind, double Rate, double Lower, double Upper, double Assumed)
{
    /// <summary>No slope is looked for beyond a change of e^this from the first period to the last.</summary>
    private const double LargestLogChange = 50;

    /// <param name="history">With its claims developed.</param>
    public static IEnumerable<ObservedTrend> Of(History history, ProjectionSettings settings)
    {
        double start = history.Periods[0].Period.Middle;
        Point[] points = [.. history.Periods.Select(own => new Point(own.Period.Middle - start, own))];
        Point[] withClaims = [.. points.Where(point => point.Experience.Claims > 0)];
        if (withClaims.Length < 2)
            yield break;

        if (withClaims.All(point => point.Experience.Exposure > 0))
        {
            var (slope, error) = FrequencySlope([.. points.Where(point => point.Experience.Exposure > 0)]);
            yield return WithInterval(TrendKind.Frequency, slope, error, settings.FrequencyTrend);
        }

        bool haveCosts = withClaims.All(point => point.Experience.Cost > 0);
        if (haveCosts && withClaims.Sum(point => point.Experience.Entries.Length) > 2)
        {
            var (slope, error) = SeveritySlope(withClaims);
            yield return WithInterval(TrendKind.Severity, slope, error, settings.SeverityTrend);
        }
    }

    private static ObservedTrend WithInterval(TrendKind kind, double slope, double error, double assumed)
    {
        static double Rate(double slope) => Math.Exp(Math.Min(slope, LargestLogChange)) - 1;

        double reach = Interval.Normal95 * error;
        return new ObservedTrend(kind, Rate(slope), Rate(slope - reach), Rate(slope + reach), assumed);
    }

    // A period's reported claims are Poisson, on its exposure over its count factor.
    private static (double Slope, double Error) FrequencySlope(Point[] points)
    {
        static double Reporting(Point point) => point.Experience.ReportedExposure!.Value;

        double slope = Tilt(points, Reporting);
        double Tilted(Point point) => Reporting(point) * Math.Exp(slope * point.Time);
        double level = points.Sum(Claims) / points.Sum(Tilted);
        double Expected(Point point) => level * Tilted(point);

        double pearson = points.Sum(point => Math.Pow(Claims(point) - Expected(point), 2) / Expected(point));
        double dispersion = Math.Max(1, BetweenPeriods(pearson, points));
        return (slope, Math.Sqrt(dispersion / Spread(points, Expected)));
    }

    private static (double Slope, double Error) SeveritySlope(Point[] points)
    {
        static double Cost(Point point) => point.Experience.Cost;

        double slope = -Tilt(points, Cost);
        double level = points.Sum(point => Cost(point) * Math.Exp(-slope * point.Time)) / points.Sum(Claims);
        double Pearson(Point point, double amount, double claims)
        {
            double expected = level * Math.Exp(slope * point.Time);
            return claims * Math.Pow(amount / claims / expected - 1, 2);
        }

        double ofClaims = points.Sum(point =>
            point.Experience.Entries.Sum(entry => Pearson(point, entry.Amount, entry.Count))
        );
        double ofPeriods = points.Sum(point => Pearson(point, point.Experience.Cost, Claims(point)));
        int entries = points.Sum(point => point.Experience.Entries.Length);
        double dispersion = Math.Max(ofClaims / (entries - 2), BetweenPeriods(ofPeriods, points));
        return (slope, Math.Sqrt(dispersion / Spread(points, Claims)));
    }

    /// <summary>
    /// Both models' score equation: the b at which weights times e^(b·time) have the claims' mean time.
    /// </summary>
    private static double Tilt(Point[] points, Func<Point, double> weight)
    {
        double target = MeanTime(points, Claims);
        double Gap(double slope) =>
            MeanTime(points, point => weight(point) * Math.Exp(slope * (point.Time - target))) - target;
        double steepest = LargestLogChange / (points[^1].Time - points[0].Time);
        return Brent.FindRoot(Gap, -steepest, steepest, accuracy: 1e-12, maxIterations: 500);
    }

    private static double Claims(Point point) => point.Experience.Claims;

    private static double MeanTime(Point[] points, Func<Point, double> weight) =>
        points.Sum(point => weight(point) * point.Time) / points.Sum(weight);

    /// <summary>Σ weight × (time − its mean)²: the information on the slope.</summary>
    private static double Spread(Point[] points, Func<Point, double> weight)
    {
        double mean = MeanTime(points, weight);
        return points.Sum(point => weight(point) * Math.Pow(point.Time - mean, 2));
    }

    /// <summary>The dispersion of the periods about the line. Two periods always lie on it.</summary>
    private static double BetweenPeriods(double pearson, Point[] points) =>
        points.Length > 2 ? pearson / (points.Length - 2) : 0;

    /// <param name="Time">In years.</param>
    private sealed record Point(double Time, PeriodExperience Experience);
}
