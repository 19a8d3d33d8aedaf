namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Cuts weighted values into the ranges within which they vary least, by Fisher's dynamic programme.</summary>
internal static class ZoneBounds
{
    // Values are first put into so many bins of one width, which bounds the work whatever their number.
    private const int Bins = 1_000;

    /// <returns>The rising bounds between the ranges: fewer than asked, if the values take too few bins.</returns>
    public static double[] Of(double[] values, double[] weights, int ranges)
    {
        int[] weighed = Selection.Where(values.Length, i => weights[i] > 0);
        double lowest = weighed.Min(i => values[i]);
        double width = (weighed.Max(i => values[i]) - lowest) / Bins;
        int[][] bins =
        [
            .. weighed
                .GroupBy(i => width > 0 ? (int)((values[i] - lowest) / width) : 0)
                .OrderBy(bin => bin.Key)
                .Select(bin => bin.ToArray()),
        ];

        // Before each bin: the weight, and the weighted sum of the values.
        var weight = new double[bins.Length + 1];
        var moment = new double[bins.Length + 1];
        foreach (var (bin, members) in bins.Index())
        {
            weight[bin + 1] = weight[bin] + members.Sum(i => weights[i]);
            moment[bin + 1] = moment[bin] + members.Sum(i => weights[i] * (values[i] - lowest));
        }

        // The variance within the ranges is least where the sum of weight × mean² over them is greatest.
        double Explained(int from, int to) =>
            weight[to] > weight[from] ? Math.Pow(moment[to] - moment[from], 2) / (weight[to] - weight[from]) : 0;
        double Between(int bin) => (bins[bin - 1].Max(i => values[i]) + bins[bin].Min(i => values[i])) / 2;
        return [.. BestCuts(bins.Length, Math.Min(ranges, bins.Length), Explained).Select(Between)];
    }

    /// <returns>The first bin of each range but the first.</returns>
    private static Stack<int> BestCuts(int bins, int ranges, Func<int, int, double> scoreOfRange)
    {
        // By the number of bins covered: the best score so far, and by range where the last one then starts.
        double[] best = [.. Enumerable.Range(0, bins + 1).Select(end => scoreOfRange(0, end))];
        var starts = new int[ranges, bins + 1];
        for (int range = 1; range < ranges; range++)
        {
            for (int end = bins; end > range; end--)
            {
                double ScoreFrom(int start) => best[start] + scoreOfRange(start, end);
                starts[range, end] = Enumerable.Range(range, end - range).MaxBy(ScoreFrom);
                best[end] = ScoreFrom(starts[range, end]);
            }
        }

        Stack<int> cuts = [];
        int endOfRange = bins;
        for (int range = ranges - 1; range > 0; range--)
        {
            endOfRange = starts[range, endOfRange];
            cuts.Push(endOfRange);
        }
        return cuts;
    }
}
