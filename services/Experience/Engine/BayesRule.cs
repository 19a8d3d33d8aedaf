namespace Ratewright.Experience.Engine;

/// <summary>The posterior mean of the driver's risk factor Θ.</summary>
public sealed class BayesRule(string name, MixingLaw mixing) : RatingRule(name)
{
    // A risk factor that varies less than this is 1 to five decimals.
    private const double LeastVariance = 1e-12;

    internal override double Relativity(HistoryTotals totals, ReadOnlySpan<double> yearShares) =>
        mixing.PosteriorMean(totals.Claims, totals.Expected);

    // Exact for a gamma Θ; for the others, the weight of the best linear rule.
    private protected override double Credibility(HistoryTotals totals) =>
        1 - 1 / (1 + totals.Expected * mixing.Variance);

    private protected override (double Lower, double Upper)? Interval(HistoryTotals totals)
    {
        if (mixing.Variance < LeastVariance)
            return (1, 1);
        var posterior = new Posterior(mixing, totals);
        return (posterior.Quantile(0.025), posterior.Quantile(0.975));
    }
}
