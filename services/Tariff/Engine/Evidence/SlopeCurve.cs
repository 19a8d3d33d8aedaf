namespace Ratewright.Tariff.Engine;

/// <summary>A slope drawn as a curve: its relativity along the number, against the number's median.</summary>
internal static class SlopeCurve
{
    private const int MostPoints = 20;

    public static CurvePoint[] Of(ComponentProblem problem, CodedFactor factor, LevelFit slope)
    {
        var observations = problem.Observations;
        var codes = observations.CodesOf(factor.Codes);
        double[] exposure = problem.Response == Response.Severity ? observations.Exposure : problem.Frame.Data.Exposure;
        double[] numbers = Array.ConvertAll(factor.Values, value => value.Number);
        var spread = NumberSpread.Of(numbers, Selection.SumByCode(codes, numbers.Length, exposure));
        if (spread.Values.Length == 0)
            return [];

        double median = factor.Factor.Transformed(spread.Median);
        CurvePoint PointAt((double Mean, double Weight) band)
        {
            double distance = factor.Factor.Transformed(band.Mean) - median;
            double effect = slope.Coefficient * distance;
            double? error = slope.StandardError * Math.Abs(distance);
            return new CurvePoint(
                band.Mean,
                Relativities.Of(effect),
                Relativities.Lower(effect, error),
                Relativities.Upper(effect, error),
                band.Weight
            );
        }

        return [.. spread.Bands(MostPoints).Select(PointAt)];
    }
}
