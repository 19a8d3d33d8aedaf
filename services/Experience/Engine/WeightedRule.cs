namespace Ratewright.Experience.Engine;

/// <summary>
/// The weighted premium, (k + x) / (k + m). Brichler's rule is k = 1, and k = 1.7 is close to Delaporte's.
/// </summary>
public sealed class WeightedRule(string name, double k) : RatingRule(name)
{
    private readonly double _k = Require.Positive(k, "k");

    internal override double Relativity(HistoryTotals totals, ReadOnlySpan<double> yearShares) =>
        (_k + totals.Claims) / (_k + totals.Expected);

    private protected override double Credibility(HistoryTotals totals) => totals.Expected / (_k + totals.Expected);
}
