using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Ratewright.Experience.Engine;

/// <summary>The posterior mean of the driver's risk factor Θ.</summary>
public sealed class BayesRule(string name, MixingLaw mixing) : RatingRule(name)
{
    internal override double Relativity(HistoryTotals totals, ReadOnlySpan<double> yearShares) =>
        mixing.PosteriorMean(totals.Claims, totals.Expected);

    // Exact for a gamma Θ; for the others, the weight of the best linear rule.
    private protected override double Credibility(HistoryTotals totals) =>
        1 - 1 / (1 + totals.Expected * mixing.Variance);

    private protected override (double Lower, double Upper)? Interval(HistoryTotals totals)
    {
        if (mixing.Law == CountLaw.Poisson)
            return (1, 1);
        double floor = mixing.FloorShare ?? 0;
        var distribution =
            mixing.Law == CountLaw.PoissonInverseGaussian
                ? InverseGaussianPosterior(totals)
                : GammaPosterior(totals, floor);
        double Quantile(double level) =>
            distribution(-700) >= level
                ? floor
                : floor + Math.Exp(Brent.FindRoot(log => distribution(log) - level, -700, 40, 1e-11, 500));
        return (Quantile(0.025), Quantile(0.975));
    }

    // Given that j of the claims came from the gamma part, Θ − floor is gamma with j added to its shape.
    private Func<double, double> GammaPosterior(HistoryTotals totals, double floor)
    {
        double shape = mixing.Shape ?? 1,
            rate = shape / (1 - floor) + totals.Expected;
        double evidence = mixing.LogProbability(totals.Claims, totals.Expected);
        var parts = Enumerable
            .Range(0, totals.Claims + 1)
            .Select(j =>
                (
                    Shape: shape + j,
                    Weight: Math.Exp(
                        MixingLaw.Poisson.LogProbability(totals.Claims - j, floor * totals.Expected)
                            + MixingLaw.LogNegativeBinomial(j, (1 - floor) * totals.Expected, shape)
                            - evidence
                    )
                )
            )
            .Where(part => part.Weight > 1e-16)
            .ToArray();
        return log =>
            parts.Sum(part => part.Weight * SpecialFunctions.GammaLowerRegularized(part.Shape, rate * Math.Exp(log)));
    }

    // Generalised inverse Gaussian: in u = ln Θ the density is exp((x − ½)u − (m + φ/2)e^u − (φ/2)e^−u), which is log-concave.
    private Func<double, double> InverseGaussianPosterior(HistoryTotals totals)
    {
        double power = totals.Claims - 0.5,
            near = (mixing.Shape ?? 1) / 2,
            far = totals.Expected + near;
        double mode = Math.Log((power + Math.Sqrt(power * power + 4 * far * near)) / (2 * far));
        double LogDensity(double u) =>
            power * (u - mode) - far * (Math.Exp(u) - Math.Exp(mode)) - near * (Math.Exp(-u) - Math.Exp(-mode));
        double Edge(double reach) => LogDensity(mode + reach) < -35 ? mode + reach : Edge(1.5 * reach);
        double from = Edge(-1e-6),
            to = Edge(1e-6);
        double Mass(double upTo) =>
            Integrate.GaussLegendre(u => Math.Exp(LogDensity(u)), from, Math.Clamp(upTo, from, to), 128);
        double total = Mass(to);
        return log => Mass(log) / total;
    }
}
