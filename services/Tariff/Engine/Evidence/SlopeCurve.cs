namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A slope drawn as a curve: its relativity along the number, against the number's median.</summary>
internal static class SlopeCurve
{
    private const int MostPoints = 20;

    public static CurvePoint[] Of(FittedGlm glm, CodedFactor factor, LevelFit slope)
    {
        var problem = glm.Problem;
        var observations = problem.Observations;
        var codes = observations.CodesOf(factor.Codes);
        double[] exposure = problem.Response == Response.Severity ? observations.Exposure : problem.Frame.Data.Exposure;
        double[] numbers = Array.ConvertAll(factor.Values, value => value.Number);
        var spread = NumberSpread.Of(numbers, Selection.SumByCode(codes, numbers.Length, exposure));
        if (spread.Values.Length == 0)
            return [];

        int[] bandOfValue = NumberSpread.Group(spread.Weights, MostPoints);
        double[] ByBand(double[] byObservation)
        {
            var sums = new double[bandOfValue[^1] + 1];
            foreach (var (number, sum) in numbers.Zip(Selection.SumByCode(codes, numbers.Length, byObservation)))
            {
                if (Array.BinarySearch(spread.Values, number) is >= 0 and var value)
                    sums[bandOfValue[value]] += sum;
            }

            return sums;
        }

        double[] actual = ByBand(observations.Observed);
        double[] expected = ByBand(glm.Expected());
        double median = factor.Factor.Transformed(spread.Median);
        CurvePoint PointAt((double Mean, double Weight) band, int place)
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
            )
            {
                Actual = actual[place],
                Expected = expected[place],
            };
        }

        return [.. spread.Bands(MostPoints).Select(PointAt)];
    }
}
