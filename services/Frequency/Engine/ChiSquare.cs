using MathNet.Numerics;

namespace Ratewright.Frequency.Engine;

/// <summary>Pearson's test of expected against observed counts.</summary>
public sealed record ChiSquare(double Statistic, int DegreesOfFreedom, double PValue)
{
    private const double FewestExpected = 5;

    /// <summary>Pools classes from the top down until each expects 5 rows.</summary>
    /// <returns>Null if no degree of freedom is left.</returns>
    public static ChiSquare? Test(IReadOnlyList<double> observed, IReadOnlyList<double> expected, int parameters)
    {
        List<(double Observed, double Expected)> pools = [];
        (double Observed, double Expected) open = (0, 0);
        for (int k = observed.Count - 1; k >= 0; k--)
        {
            open = (open.Observed + observed[k], open.Expected + expected[k]);
            if (open.Expected >= FewestExpected)
            {
                pools.Add(open);
                open = (0, 0);
            }
        }

        int freedom = pools.Count - 1 - parameters;
        if (freedom < 1)
            return null;
        pools[^1] = (pools[^1].Observed + open.Observed, pools[^1].Expected + open.Expected);
        double statistic = pools.Sum(pool => Math.Pow(pool.Observed - pool.Expected, 2) / pool.Expected);
        return new ChiSquare(statistic, freedom, SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2));
    }
}
