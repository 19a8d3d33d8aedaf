using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Ratewright.Tests;

/// <summary>
/// Drivers who have accidents of lognormal cost year after year, and report those above their own retentions.
/// </summary>
/// <remarks>It checks the scale design and the correction, so it uses nothing of the product's.</remarks>
internal sealed record DriverSimulation(
    double Frequency,
    double Shape,
    double BasePremium,
    double Interest,
    double Mu,
    double Sigma
)
{
    private const int Drivers = 400;

    /// <param name="entry">From 1.</param>
    /// <param name="years">Of each driver.</param>
    public (double Error, double MeanLevel, double Unreported) Run(
        IReadOnlyList<double> levels,
        int up,
        int entry,
        double lapse,
        int years
    )
    {
        var random = new Random(11);
        double error = 0;
        double meanLevel = 0;
        double accidents = 0;
        double hidden = 0;
        for (int driver = 0; driver < Drivers; driver++)
        {
            // One driver from each slice of the gamma law. The slices narrow towards the worst, who make most of the
            // error.
            double rank = (driver + 0.5) / Drivers;
            double factor = Gamma.InvCDF(Shape, Shape, 1 - Math.Pow(rank, 3));
            double weight = 3 * rank * rank / Drivers / years;
            double[] retentions = Retentions(levels, up, factor * Frequency);
            int place = entry - 1;
            for (int year = 0; year < years; year++)
            {
                error += weight * Math.Pow(factor - levels[place], 2);
                meanLevel += weight * levels[place];
                int had = Poisson.Sample(random, factor * Frequency);
                int reported = 0;
                for (int accident = 0; accident < had; accident++)
                    reported += LogNormal.Sample(random, Mu, Sigma) > retentions[place] ? 1 : 0;
                accidents += weight * had;
                hidden += weight * (had - reported);
                place = random.NextDouble() < lapse ? entry - 1 : Next(place, reported, up, levels.Count);
            }
        }

        return (error, meanLevel, hidden / accidents);
    }

    /// <summary>
    /// Random drivers who have reached the long run: each one's reported claims, and all their amounts.
    /// </summary>
    /// <param name="years">For which each is observed.</param>
    /// <param name="zeal">Their retentions over the optimal ones.</param>
    public (int[] Claims, List<double> Amounts) Report(
        IReadOnlyList<double> levels,
        int up,
        int drivers,
        int years,
        double zeal = 1
    )
    {
        const int YearsBefore = 60;

        // Drivers whose risk factors are within 1% of each other share their retentions.
        const double Resolution = 0.02;
        var random = new Random(12);
        Dictionary<int, double[]> known = [];
        var claims = new int[drivers];
        List<double> amounts = [];
        for (int driver = 0; driver < drivers; driver++)
        {
            double factor = Math.Max(1e-4, Gamma.Sample(random, Shape, Shape));
            int kind = (int)Math.Round(Math.Log(factor) / Resolution);
            if (!known.TryGetValue(kind, out double[]? retentions))
                known[kind] = retentions = Retentions(levels, up, Math.Exp(kind * Resolution) * Frequency);
            for (int year = -YearsBefore, place = 0; year < years; year++)
            {
                int reported = 0;
                for (int had = Poisson.Sample(random, factor * Frequency); had > 0; had--)
                {
                    double amount = LogNormal.Sample(random, Mu, Sigma);
                    if (amount <= zeal * retentions[place])
                        continue;
                    reported++;
                    if (year >= 0)
                        amounts.Add(amount);
                }

                claims[driver] += year >= 0 ? reported : 0;
                place = Next(place, reported, up, levels.Count);
            }
        }

        return (claims, amounts);
    }

    private static int Next(int place, int claims, int up, int classes) =>
        Math.Clamp(claims == 0 ? place - 1 : place + claims * up, 0, classes - 1);

    /// <summary>Lemaire's two equations in turn, from "report everything".</summary>
    private double[] Retentions(IReadOnlyList<double> levels, int up, double frequency)
    {
        int classes = levels.Count;
        double discount = 1 / (1 + Interest);
        var retentions = new double[classes];
        for (double change = BasePremium; change > 1e-5 * BasePremium; )
        {
            var system = Matrix<double>.Build.DenseIdentity(classes);
            var yearly = Vector<double>.Build.Dense(classes);
            var chances = new double[classes][];
            for (int place = 0; place < classes; place++)
            {
                double score = (Math.Log(retentions[place]) - Mu) / Sigma;
                double reported = frequency * Normal.CDF(0, 1, -score);
                double ownCost = frequency * Math.Exp(Mu + Sigma * Sigma / 2) * Normal.CDF(0, 1, score - Sigma);
                yearly[place] = BasePremium * levels[place] + Math.Sqrt(discount) * ownCost;
                chances[place] = [.. Enumerable.Range(0, classes).Select(claims => Poisson.PMF(reported, claims))];
                system[place, classes - 1] -= discount * (1 - chances[place].Sum());
                for (int claims = 0; claims < classes; claims++)
                    system[place, Next(place, claims, up, classes)] -= discount * chances[place][claims];
            }

            var costs = system.Solve(yearly);
            double Retention(double[] later, int place) =>
                discount
                * later
                    .Select(
                        (chance, claims) =>
                            chance
                            * (costs[Next(place, claims + 1, up, classes)] - costs[Next(place, claims, up, classes)])
                    )
                    .Sum();
            double[] next = [.. chances.Select(Retention).Select(retention => Math.Max(0, retention))];
            change = next.Zip(retentions, (now, before) => Math.Abs(now - before)).Max();
            retentions = next;
        }

        return retentions;
    }
}
