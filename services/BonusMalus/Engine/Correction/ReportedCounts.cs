using MathNet.Numerics.RootFinding;

namespace Ratewright.BonusMalus.Engine;

/// <summary>The distribution of the claims that a driver reports over some years, and how mixed it looks.</summary>
internal sealed class ReportedCounts
{
    private const double NegligibleChance = 1e-14;

    // The range in which the variance of a risk factor is looked for.
    private const double LeastVariance = 1e-4;
    private const double MostVariance = 1e3;

    // Entry n is P(N > n).
    private readonly double[] _moreThan;

    /// <param name="years">Part of a year, or whole years.</param>
    public ReportedCounts(BonusMalusSystem system, Reporting reporting, double years, Calculation calculation)
    {
        var drivers = reporting.Drivers;
        var byKind = new double[drivers.Count][];
        calculation.For(drivers.Count, kind => byKind[kind] = ChancesOf(system, drivers[kind].Habits, years));

        var chances = new double[byKind.Max(ofKind => ofKind.Length)];
        for (int kind = 0; kind < drivers.Count; kind++)
            chances.Add(drivers[kind].Kind.Weight, byKind[kind]);
        _moreThan = new double[chances.Length];
        for (int claims = chances.Length - 2; claims >= 0; claims--)
            _moreThan[claims] = _moreThan[claims + 1] + chances[claims + 1];
    }

    /// <summary>
    /// 1 / shape of the negative binomial that maximum likelihood would fit to many such histories; 0 if they vary no
    /// more than Poisson counts.
    /// </summary>
    /// <remarks>With mean m, the expected score of a shape a is Σ P(N &gt; n) / (a + n) − ln(1 + m / a).</remarks>
    public double ApparentVariance()
    {
        double mean = _moreThan.Sum();
        double Score(double logVariance)
        {
            double shape = Math.Exp(-logVariance);
            double ofCounts = _moreThan.Mean(claims => 1 / (shape + claims));

            // The score vanishes as the shape grows, so it is scaled to keep its root in sight.
            return Math.Pow(shape / mean, 2) * (ofCounts - Logarithm.OnePlus(mean / shape));
        }

        double lowest = Math.Log(LeastVariance);
        double highest = Math.Log(MostVariance);
        if (Score(lowest) >= 0)
            return 0;
        if (Score(highest) <= 0)
            return MostVariance;
        return Math.Exp(Bisection.FindRoot(Score, lowest, highest, accuracy: 1e-9));
    }

    /// <summary>The chances of 0, 1, 2... claims, following one kind of driver from state to state.</summary>
    private static double[] ChancesOf(BonusMalusSystem system, Habits habits, double years)
    {
        int rounds = (int)Math.Ceiling(years);
        double length = years / rounds;
        double busiest = length * habits.Reported.Max();
        int entries = (int)(busiest + 8 * Math.Sqrt(busiest)) + 8;
        double[][] inYear = Array.ConvertAll(habits.Reported, yearly => MarkovChain.Chances(length * yearly, entries));

        // By state, the chance of being there with so many claims behind one.
        double[][] paths = Array.ConvertAll(habits.Shares, share => new[] { share });
        for (int round = 1; round <= rounds; round++)
            paths = YearLater(system, paths, inYear, counts: round * entries);

        var chances = new double[rounds * entries];
        foreach (double[] inState in paths)
            chances.Add(1, inState);
        return chances;
    }

    private static double[][] YearLater(BonusMalusSystem system, double[][] paths, double[][] inYear, int counts)
    {
        double[][] later = Array.ConvertAll(paths, _ => Array.Empty<double>());
        for (int state = 0; state < paths.Length; state++)
        {
            for (int before = 0; before < paths[state].Length; before++)
            {
                if (paths[state][before] < NegligibleChance)
                    continue;
                for (int claims = 0; claims < inYear[state].Length; claims++)
                {
                    int next = system.States[state].After(claims);
                    if (later[next].Length == 0)
                        later[next] = new double[counts];
                    later[next][before + claims] += paths[state][before] * inYear[state][claims];
                }
            }
        }

        return later;
    }
}
