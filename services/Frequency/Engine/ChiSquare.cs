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
        List<Pool> pools = [];
        Pool filling = default;
        for (int claims = observed.Count - 1; claims >= 0; claims--)
        {
            filling = filling.With(new Pool(observed[claims], expected[claims]));
            if (filling.Expected >= FewestExpected)
            {
                pools.Add(filling);
                filling = default;
            }
        }

        int freedom = pools.Count - 1 - parameters;
        if (freedom < 1)
            return null;

        // The lowest classes may not have filled a pool of their own.
        pools[^1] = pools[^1].With(filling);
        double statistic = pools.Sum(pool => Math.Pow(pool.Observed - pool.Expected, 2) / pool.Expected);
        double pValue = SpecialFunctions.GammaUpperRegularized(freedom / 2.0, statistic / 2);
        return new ChiSquare(statistic, freedom, pValue);
    }

    private readonly record struct Pool(double Observed, double Expected)
    {
        public Pool With(Pool other) => new(Observed + other.Observed, Expected + other.Expected);
    }
}
