namespace Ratewright.Experience.Engine;

/// <summary>(a + b·s) / (a + n), with s = x·1.1^x, a = 10^(0.125 / f0) and b = 1 / (1.1·f0).</summary>
public sealed class AcherThiryRule : RatingRule
{
    private const double Growth = 1.1;

    // The paper's a is 10 to the power of this over f0.
    private const double ExponentOfA = 0.125;

    // Beyond so many claims, 1.1^x would overflow.
    private const int HighestPower = 5 * MostClaims;

    private readonly double[] _weights;
    private readonly double? _a;

    /// <param name="yearWeights">
    /// Relative weights of the latest years, oldest first. With them, s is the weighted sum of each year's own s.
    /// </param>
    /// <param name="a">
    /// A calibrated a, in years. Default: the paper's formula at the driver's own a priori frequency.
    /// </param>
    public AcherThiryRule(string name, IEnumerable<double>? yearWeights = null, double? a = null)
        : base(name)
    {
        _weights = [.. (yearWeights ?? []).Select(weight => Require.Positive(weight, "year_weights"))];
        _a = a;
    }

    public override bool WeighsYears => _weights.Length > 0;

    /// <summary>The a that reproduces the frequency observed after one clean year: a = 1 / (f0 / f − 1).</summary>
    /// <exception cref="InputException">A clean year does not lower the frequency.</exception>
    public static double Calibrate(double frequency, double claimFreeFrequency)
    {
        Require.That(
            claimFreeFrequency > 0 && claimFreeFrequency < frequency,
            "claim_free_frequency",
            $"must be above 0 and below the a priori frequency {frequency:G6}, not {claimFreeFrequency:G6}"
        );
        return 1 / (frequency / claimFreeFrequency - 1);
    }

    internal override double Relativity(ReadOnlySpan<DriverYear> history)
    {
        if (!WeighsYears)
            return base.Relativity(history);
        double[] weights = Weights(history.Length);
        double score = 0;
        for (int year = 0; year < history.Length; year++)
            score += weights[year] * history[year].Claims * Math.Pow(Growth, history[year].Claims);
        return Blend(HistoryTotals.Of(history), score);
    }

    // Given the total x, a year's claims X are binomial(x, p), and E[X·g^X] = x·p·g·(1 + (g − 1)·p)^(x − 1).
    internal override double Relativity(HistoryTotals totals, ReadOnlySpan<double> yearShares)
    {
        int claims = totals.Claims;
        if (!WeighsYears)
            return Blend(totals, claims * Math.Pow(Growth, Math.Min(claims, HighestPower)));
        double[] weights = Weights(yearShares.Length);
        double score = 0;
        for (int year = 0; year < yearShares.Length; year++)
        {
            double share = yearShares[year];
            double meanScore = claims * share * Growth * Math.Pow(1 + (Growth - 1) * share, claims - 1);
            score += weights[year] * meanScore;
        }

        return Blend(totals, score);
    }

    private protected override double Credibility(HistoryTotals totals)
    {
        double a = _a ?? Math.Pow(10, ExponentOfA * totals.Years / totals.Expected);
        return totals.Years / (totals.Years + a);
    }

    // The paper's formula as a blend, which survives an a that overflows: b·s / n = s / (1.1·m).
    private double Blend(HistoryTotals totals, double score)
    {
        double credibility = Credibility(totals);
        return 1 - credibility + credibility * score / (Growth * totals.Expected);
    }

    // The given weights end at the latest year, the first of them serves all older years, and their mean is made 1.
    private double[] Weights(int years)
    {
        var weights = new double[years];
        for (int year = 0; year < years; year++)
        {
            int yearsBack = years - year;
            weights[year] = _weights[Math.Max(0, _weights.Length - yearsBack)];
        }

        double mean = weights.Average();
        return [.. weights.Select(weight => weight / mean)];
    }
}
