namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Exact quantiles of many ratios, for which sorting them all would take most of a review's time.</summary>
/// <remarks>
/// The leading bits of a positive double rise with it. So one pass counts the values into narrow buckets, and only the
/// buckets that hold the ranks wanted are sorted.
/// </remarks>
internal static class Quantiles
{
    // Ten bits of the mantissa are kept, so a bucket is a thousandth wide. Values beyond the ends share the end's.
    private const int BitsDropped = 42;
    private const double Lowest = 1.0 / 256;
    private const double Highest = 256;

    /// <summary>As R defines them by default.</summary>
    /// <param name="values">At least one, each 0 or more.</param>
    public static double[] Of(double[] values, params double[] shares)
    {
        double[] places = Array.ConvertAll(shares, share => share * (values.Length - 1));
        int[] ranksBelow = Array.ConvertAll(places, place => (int)place);
        int[] ranksAbove = Array.ConvertAll(places, place => (int)Math.Ceiling(place));
        double[] neighbours = AtRanks(values, [.. ranksBelow, .. ranksAbove]);
        double Interpolated(double place, int i)
        {
            double below = neighbours[i];
            double above = neighbours[places.Length + i];
            return below + (place - ranksBelow[i]) * (above - below);
        }

        return [.. places.Select(Interpolated)];
    }

    /// <summary>The values that would stand at some places, from 0, if all were sorted.</summary>
    public static double[] AtRanks(double[] values, int[] ranks)
    {
        var starts = new int[BucketOf(Highest) + 2];
        foreach (double value in values)
            starts[BucketOf(value) + 1]++;
        for (int bucket = 1; bucket < starts.Length; bucket++)
            starts[bucket] += starts[bucket - 1];

        int[] buckets = Array.ConvertAll(ranks, rank => Array.FindIndex(starts, start => start > rank) - 1);
        var members = new List<double>?[starts.Length];
        foreach (int bucket in buckets)
            members[bucket] ??= new List<double>(starts[bucket + 1] - starts[bucket]);
        foreach (double value in values)
            members[BucketOf(value)]?.Add(value);
        foreach (int bucket in buckets.Distinct())
            members[bucket]!.Sort();
        return [.. ranks.Zip(buckets, (rank, bucket) => members[bucket]![rank - starts[bucket]])];
    }

    private static int BucketOf(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(
            value < Lowest ? Lowest
            : value < Highest ? value
            : Highest
        );
        return (int)((bits - BitConverter.DoubleToInt64Bits(Lowest)) >> BitsDropped);
    }
}
