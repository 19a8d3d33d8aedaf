using MathNet.Numerics.Statistics;

namespace Ratewright.StudyFiles;

/// <summary>How much one quantity grows with another: 1 if in proportion, and 0 if not at all.</summary>
/// <param name="Error">Its standard error. Both are NaN if the rows cannot tell.</param>
internal readonly record struct Elasticity(double Value, double Error)
{
    private const double StandardErrors = 2;

    public bool IsSurelyAbove(double bound) => Value - StandardErrors * Error > bound;

    public bool IsSurelyBelow(double bound) => Value + StandardErrors * Error < bound;

    /// <summary>ln(ȳ₂ / ȳ₁) / ln(x̄₂ / x̄₁), between the rows whose x is above its mean and the others.</summary>
    /// <remarks>Rows whose x is not positive, or whose y is missing, are passed over.</remarks>
    public static Elasticity Of(int rows, Func<int, double> x, Func<int, double> y)
    {
        int[] usable = [.. Enumerable.Range(0, rows).Where(row => x(row) > 0 && !double.IsNaN(y(row)))];
        double split = usable.Select(x).Mean();
        int[] low = Array.FindAll(usable, row => x(row) <= split);
        int[] high = Array.FindAll(usable, row => x(row) > split);
        var (lowMean, lowVariance) = low.Select(y).MeanVariance();
        var (highMean, highVariance) = high.Select(y).MeanVariance();

        double logRatioOfX = Math.Log(high.Select(x).Mean() / low.Select(x).Mean());
        double varianceOfLogRatio =
            lowVariance / (low.Length * lowMean * lowMean) + highVariance / (high.Length * highMean * highMean);
        return new Elasticity(Math.Log(highMean / lowMean) / logRatioOfX, Math.Sqrt(varianceOfLogRatio) / logRatioOfX);
    }
}

/// <summary>Tests of how columns go together, on rows spread evenly over a table.</summary>
internal static class Sample
{
    private const int RowsEnough = 4_000;
    private const int FewestRows = 8;

    public static int[] Rows(int rows, int most = RowsEnough)
    {
        int taken = Math.Min(rows, most);
        return [.. Enumerable.Range(0, taken).Select(index => (int)((long)index * rows / taken))];
    }

    public static int[] RowsWhere(int rows, Func<int, bool> test)
    {
        int[] passing = [.. Enumerable.Range(0, rows).Where(test)];
        return Array.ConvertAll(Rows(passing.Length), index => passing[index]);
    }

    /// <summary>
    /// Spearman's, on those of the rows that have both values; 0 if they are too few or one is constant.
    /// </summary>
    public static double RankCorrelation(int[] rows, Func<int, double> x, Func<int, double> y)
    {
        int[] usable = Array.FindAll(rows, row => double.IsFinite(x(row)) && double.IsFinite(y(row)));
        if (usable.Length < FewestRows)
            return 0;
        double correlation = Correlation.Spearman(usable.Select(x), usable.Select(y));
        return double.IsNaN(correlation) ? 0 : correlation;
    }

    /// <summary>Whether two quantities are the same but for rounding, on nearly all the rows.</summary>
    public static bool Agree(int[] rows, Func<int, double> x, Func<int, double> y)
    {
        const double Tolerance = 0.01;
        int equal = rows.Count(row => Math.Abs(x(row) - y(row)) <= Tolerance * (1 + Math.Abs(x(row))));
        return rows.Length > 0 && equal >= Thresholds.NearlyAll * rows.Length;
    }
}
