namespace Ratewright.Numerics;

/// <summary>Policies' claims beside what was expected of them, the evidence for how much drivers differ.</summary>
/// <param name="Policy">Each row's policy, numbered from 0.</param>
/// <param name="Fitted">Each row's claims per year under a tariff model, or null without one.</param>
public sealed record ClaimHistories(int[] Policy, double[] Exposure, int[] Claims, double[]? Fitted)
{
    /// <summary>The counts only say whether a row claimed, so they hide how much drivers differ.</summary>
    public bool AreIndicator { get; init; }

    /// <summary>The observed claims per year.</summary>
    public double Frequency => Claims.Total() / Exposure.Total();

    /// <summary>What IBNR claims and the frequency trend multiply the observed frequency by.</summary>
    public double ProjectionFactor { get; init; } = 1;

    /// <summary>The claims per year in the period being priced: the a priori frequency of every scale.</summary>
    public double ProjectedFrequency => Frequency * ProjectionFactor;

    /// <summary>The length in years of the history in which the median year of exposure lies.</summary>
    public double UsualYears()
    {
        var lengths = new double[Policy.Max() + 1];
        for (int row = 0; row < Policy.Length; row++)
            lengths[Policy[row]] += Exposure[row];
        Array.Sort(lengths);

        double untilMiddle = lengths.Sum() / 2;
        int policy = 0;
        while (policy < lengths.Length - 1 && untilMiddle > lengths[policy])
        {
            untilMiddle -= lengths[policy];
            policy++;
        }
        return lengths[policy];
    }

    /// <summary>The same policies with only some of their claims. A tariff's frequencies fall in proportion.</summary>
    /// <param name="claims">By row.</param>
    public ClaimHistories WithOnly(int[] claims)
    {
        var fewer = this with { Claims = claims };
        double share = fewer.Frequency / Frequency;
        return Fitted is null || share == 1
            ? fewer
            : fewer with
            {
                Fitted = Array.ConvertAll(Fitted, own => share * own),
            };
    }

    /// <summary>
    /// Fits mixing distributions to whole histories: a driver keeps one risk factor, so each policy's rows are added
    /// first.
    /// </summary>
    /// <remarks>
    /// Under a tariff the means are taken as fitted, so only the heterogeneity that it leaves is measured.
    /// </remarks>
    /// <param name="include">The rows to use. Default: all.</param>
    public MixingEstimator Heterogeneity(Calculation calculation, Predicate<int>? include = null)
    {
        bool rowsArePolicies = IsNumberedInOrder(Policy);
        var sample = rowsArePolicies ? SampleOfRows(include) : SampleOfPolicies(include);

        // Under a tariff the exposures are expected claims, so the frequency is known to be 1.
        double? knownFrequency = Fitted is null ? null : 1;
        return new MixingEstimator(sample, calculation, knownFrequency);
    }

    private static bool IsNumberedInOrder(int[] policy)
    {
        for (int row = 0; row < policy.Length; row++)
        {
            if (policy[row] != row)
                return false;
        }

        return true;
    }

    private double Expected(int row) => Exposure[row] * (Fitted?[row] ?? 1);

    private CountSample SampleOfRows(Predicate<int>? include)
    {
        var sample = new CountSample.Builder();
        for (int row = 0; row < Policy.Length; row++)
        {
            if (include is null || include(row))
                sample.Add(Claims[row], Expected(row));
        }

        return sample.Build();
    }

    private CountSample SampleOfPolicies(Predicate<int>? include)
    {
        int policies = Policy.Max() + 1;
        var claims = new int[policies];
        var expected = new double[policies];
        for (int row = 0; row < Policy.Length; row++)
        {
            if (include is not null && !include(row))
                continue;
            claims[Policy[row]] += Claims[row];
            expected[Policy[row]] += Expected(row);
        }

        return CountSample.OfRows(claims, expected);
    }
}
