namespace Ratewright.Numerics;

/// <summary>Policies' claims beside what was expected of them, the evidence for how much drivers differ.</summary>
/// <param name="Policy">Each row's policy, numbered from 0.</param>
/// <param name="Fitted">Each row's claims per year under a tariff model, or null without one.</param>
public sealed record ClaimHistories(int[] Policy, double[] Exposure, int[] Claims, double[]? Fitted)
{
    /// <summary>The counts only say whether a row claimed, so they hide how much drivers differ.</summary>
    public bool AreIndicator { get; init; }

    /// <summary>The observed claims per year.</summary>
    public double Frequency => Claims.Sum(claims => (double)claims) / Exposure.Sum();

    /// <summary>
    /// Fits mixing laws to whole histories: a driver keeps one risk factor, so each policy's rows are added first.
    /// </summary>
    /// <remarks>
    /// Under a tariff the means are taken as fitted, so only the heterogeneity that it leaves is measured.
    /// </remarks>
    /// <param name="include">The rows to use. Default: all.</param>
    public MixingEstimator Heterogeneity(Calculation calculation, Predicate<int>? include = null)
    {
        bool rowsArePolicies = Policy.Index().All(entry => entry.Item == entry.Index);
        var sample = rowsArePolicies ? SampleOfRows(include) : SampleOfPolicies(include);

        // Under a tariff the exposures are expected claims, so the frequency is known to be 1.
        double? knownFrequency = Fitted is null ? null : 1;
        return new MixingEstimator(sample, calculation, knownFrequency);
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
