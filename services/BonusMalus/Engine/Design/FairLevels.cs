namespace Ratewright.BonusMalus.Engine;

/// <summary>
/// The levels nearest to drivers' risk factors, with a mean of 1, none below the one before, and a limit on their
/// range.
/// </summary>
/// <remarks>
/// Norberg's level is a class's mean Θ. Pooling neighbours that are out of order gives the best rising levels. Under a
/// limit, the best ones are those, shifted by the multiplier of the mean, and held between a floor and a multiple of
/// it.
/// </remarks>
internal static class FairLevels
{
    private const double Accuracy = 1e-14;
    private const int MostHalvings = 200;

    public static double[] For(Occupancy drivers, double? maxRatio)
    {
        double[] shares = drivers.Shares;
        double[] levels = Rising(drivers);
        if (maxRatio is { } ratio && levels[^1] > ratio * levels[0])
        {
            double[] rising = levels;
            double[] Shifted(double shift) => Held([.. rising.Select(level => level + shift)], shares, ratio);
            double balancing = Root(shift => MeanOf(Shifted(shift), shares) - 1, low: -rising[^1], high: 1);
            levels = Shifted(balancing);
        }

        double mean = MeanOf(levels, shares);
        return Array.ConvertAll(levels, level => level / mean);
    }

    private static double MeanOf(double[] levels, double[] shares) => shares.Mean(index => levels[index]);

    /// <summary>Pools adjacent violators. An empty class joins its neighbour.</summary>
    private static double[] Rising(Occupancy drivers)
    {
        List<Pool> pools = [];
        for (int index = 0; index < drivers.Shares.Length; index++)
        {
            var pool = new Pool(Classes: 1, drivers.Shares[index], drivers.Risks[index]);
            while (pools.Count > 0 && !(pools[^1].Level < pool.Level))
            {
                pool = pool.With(pools[^1]);
                pools.RemoveAt(pools.Count - 1);
            }

            pools.Add(pool);
        }

        return [.. pools.SelectMany(pool => Enumerable.Repeat(pool.Level, pool.Classes))];
    }

    /// <summary>
    /// The nearest levels to rising targets whose highest is at most <paramref name="ratio"/> times their lowest.
    /// </summary>
    private static double[] Held(double[] targets, double[] shares, double ratio)
    {
        // Half the error's slope in the floor: a higher one overcharges the best classes, and undercharges the worst
        // less.
        double Slope(double floor) =>
            shares.Mean(index =>
                Math.Max(0, floor - targets[index]) - ratio * Math.Max(0, targets[index] - ratio * floor)
            );

        double best = Root(Slope, 0, Math.Max(0, targets[^1]));
        return Array.ConvertAll(targets, target => Math.Clamp(target, best, ratio * best));
    }

    /// <summary>
    /// Where a rising function passes 0, or the nearer end. Bisection, because these functions have flat stretches.
    /// </summary>
    private static double Root(Func<double, double> function, double low, double high)
    {
        for (int halving = 0; halving < MostHalvings && high - low > Accuracy * Math.Abs(high); halving++)
        {
            double middle = (low + high) / 2;
            if (function(middle) < 0)
                low = middle;
            else
                high = middle;
        }

        return high;
    }

    private readonly record struct Pool(int Classes, double Share, double Risk)
    {
        /// <summary>NaN if it holds nobody.</summary>
        public double Level => Risk / Share;

        public Pool With(Pool other) => new(Classes + other.Classes, Share + other.Share, Risk + other.Risk);
    }
}
