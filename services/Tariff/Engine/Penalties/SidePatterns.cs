namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The patterns from which an effect along one side of a table is made. The first is the constant.</summary>
/// <param name="Values">By pattern, then by row.</param>
/// <param name="Spreads">By pattern, its mean square over the data.</param>
internal sealed record SidePatterns(double[][] Values, double[] Spreads)
{
    public int Count => Values.Length;

    public int Rows => Values[0].Length;

    /// <summary>
    /// Cosine waves over the first rows, each as strong as in a random walk, and an indicator of each other row.
    /// </summary>
    /// <remarks>Each averages 0 over the data, so that a product of two holds no main effect.</remarks>
    /// <param name="ordered">How many of the rows, from the first, are in order.</param>
    /// <param name="weights">By row.</param>
    public static SidePatterns OfPair(int ordered, double[] weights)
    {
        double Amplitude(int wave) => Math.Sin(Math.PI / (2 * ordered)) / Math.Sin(Math.PI * wave / (2 * ordered));
        var waves = Enumerable
            .Range(1, Math.Max(0, ordered - 1))
            .Select(wave => Wave(wave, ordered, weights.Length, Amplitude(wave)));
        var indicators = Enumerable
            .Range(ordered, weights.Length - ordered)
            .Select(row => Indicator(row, weights.Length));
        return WithConstant(waves.Concat(indicators).Select(pattern => Centred(pattern, weights)), weights);
    }

    /// <summary>
    /// Cosine waves of one height over a coordinate's bins, which leave a last row, for no coordinate, at 0.
    /// </summary>
    public static SidePatterns OfCoordinate(int bins)
    {
        double[] weights = [.. Enumerable.Repeat(1.0, bins), 0];
        return WithConstant(
            Enumerable.Range(1, bins - 1).Select(wave => Wave(wave, bins, bins + 1, Math.Sqrt(2))),
            weights
        );
    }

    public static double[] Centred(double[] pattern, double[] weights)
    {
        double mean = Vectors.Dot(weights, pattern) / weights.Sum();
        return Array.ConvertAll(pattern, value => value - mean);
    }

    public static double MeanSquare(double[] pattern, double[] weights) =>
        pattern.Zip(weights, (value, weight) => value * value * weight).Sum() / weights.Sum();

    private static double[] Wave(int halfPeriods, int ordered, int rows, double amplitude)
    {
        var pattern = new double[rows];
        for (int row = 0; row < ordered; row++)
            pattern[row] = amplitude * Math.Cos(Math.PI * halfPeriods * (row + 0.5) / ordered);
        return pattern;
    }

    private static double[] Indicator(int row, int rows)
    {
        var pattern = new double[rows];
        pattern[row] = 1;
        return pattern;
    }

    private static SidePatterns WithConstant(IEnumerable<double[]> patterns, double[] weights)
    {
        double[][] values = [Array.ConvertAll(weights, _ => 1.0), .. patterns];
        return new SidePatterns(values, Array.ConvertAll(values, pattern => MeanSquare(pattern, weights)));
    }
}
