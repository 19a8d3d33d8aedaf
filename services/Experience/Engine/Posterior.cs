using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Ratewright.Experience.Engine;

/// <summary>
/// The distribution of a driver's risk factor Θ, given the history. It is handled in u = ln(Θ − floor).
/// </summary>
internal sealed class Posterior
{
    // Every quantile of u is sought between these, whose exponentials a double still holds.
    private const double LowestLog = -700;
    private const double HighestLog = 40;

    // Under Delaporte's distribution, each way to split the claims between the floor and the gamma part is a term to
    // sum.
    private const int MostClaimsToSplit = 20_000;

    private readonly double _floor;
    private readonly Func<double, double> _distribution;

    /// <param name="mixing">Any distribution but Poisson, whose Θ is a constant.</param>
    public Posterior(MixingLaw mixing, HistoryTotals totals)
    {
        _floor = mixing.FloorShare ?? 0;
        _distribution =
            mixing.Law == CountLaw.PoissonInverseGaussian
                ? InverseGaussianDistribution(mixing, totals)
                : GammaDistribution(mixing, totals);
    }

    public double Quantile(double level)
    {
        if (_distribution(LowestLog) >= level)
            return _floor;
        double log = Brent.FindRoot(u => _distribution(u) - level, LowestLog, HighestLog, 1e-11, 500);
        return _floor + Math.Exp(log);
    }

    /// <summary>
    /// A mixture: given that j of the claims came from the gamma part, Θ − floor is gamma with j added to its shape.
    /// </summary>
    private static Func<double, double> GammaDistribution(MixingLaw mixing, HistoryTotals totals)
    {
        const double NegligibleWeight = 1e-16;
        double floor = mixing.FloorShare ?? 0;
        double shape = mixing.Shape ?? 1;
        double rate = shape / (1 - floor) + totals.Expected;
        if (floor == 0)
            return u => GammaBelow(shape + totals.Claims, rate * Math.Exp(u));

        Require.That(
            totals.Claims <= MostClaimsToSplit,
            "history",
            $"has at most {MostClaimsToSplit:N0} claims under the Delaporte distribution, not {totals.Claims:N0}"
        );
        double logOfAll = mixing.LogProbability(totals.Claims, totals.Expected);
        List<(double Shape, double Weight)> parts = [];
        for (int j = 0; j <= totals.Claims; j++)
        {
            double logFromFloor = MixingLaw.Poisson.LogProbability(totals.Claims - j, floor * totals.Expected);
            double logFromGamma = MixingLaw.LogNegativeBinomial(j, (1 - floor) * totals.Expected, shape);
            double weight = Math.Exp(logFromFloor + logFromGamma - logOfAll);
            if (weight > NegligibleWeight)
                parts.Add((shape + j, weight));
        }

        return u => parts.Sum(part => part.Weight * GammaBelow(part.Shape, rate * Math.Exp(u)));
    }

    /// <summary>
    /// P(G ≤ x) for a gamma of rate 1. The exact series takes about √shape terms, so a large shape has Wilson and
    /// Hilferty's form.
    /// </summary>
    private static double GammaBelow(double shape, double x)
    {
        const double LargeShape = 1e6;
        if (shape < LargeShape)
            return SpecialFunctions.GammaLowerRegularized(shape, x);
        double score = (Math.Cbrt(x / shape) - 1 + 1 / (9 * shape)) * 3 * Math.Sqrt(shape);
        return SpecialFunctions.Erfc(-score / Constants.Sqrt2) / 2;
    }

    /// <summary>
    /// Generalised inverse Gaussian, with the log-concave density exp((x − ½)u − (m + φ/2)e^u − (φ/2)e^−u).
    /// </summary>
    private static Func<double, double> InverseGaussianDistribution(MixingLaw mixing, HistoryTotals totals)
    {
        const double NegligibleLogDensity = -35;
        const double FirstReach = 1e-6;
        const int GaussPoints = 128;
        double power = totals.Claims - 0.5;
        double leftDecay = (mixing.Shape ?? 1) / 2;
        double rightDecay = totals.Expected + leftDecay;
        double root = Math.Sqrt(power * power + 4 * rightDecay * leftDecay);

        // Without a claim the power is negative, and the first form would lose its digits at a tiny shape.
        double mode = Math.Log(power > 0 ? (power + root) / (2 * rightDecay) : 2 * leftDecay / (root - power));

        // As a ratio to the density at the mode.
        double LogDensity(double u) =>
            power * (u - mode)
            - rightDecay * (Math.Exp(u) - Math.Exp(mode))
            - leftDecay * (Math.Exp(-u) - Math.Exp(-mode));

        double Edge(double reach) =>
            LogDensity(mode + reach) >= NegligibleLogDensity ? Edge(1.5 * reach) : mode + reach;

        double from = Edge(-FirstReach);
        double to = Edge(FirstReach);
        double Mass(double upTo) =>
            Integrate.GaussLegendre(u => Math.Exp(LogDensity(u)), from, Math.Clamp(upTo, from, to), GaussPoints);
        double total = Mass(to);
        return u => Mass(u) / total;
    }
}
