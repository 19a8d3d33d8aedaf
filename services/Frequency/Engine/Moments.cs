namespace Ratewright.Frequency.Engine;

/// <summary>The paper's fits: equate the first moments of each distribution with the observed ones.</summary>
/// <remarks>
/// E[N(N−1)…(N−r+1)] = t^r·E[Λ^r] for a mixed Poisson count over t years, which extends the method to unequal
/// exposures.
/// </remarks>
internal static class Moments
{
    // A risk factor with less variance than this is a constant.
    private const double LeastVariance = 1e-12;

    public static IEnumerable<MixingFit> Fit(CountSample sample)
    {
        double frequency = sample.Claims / sample.Exposure;
        foreach (var law in Enum.GetValues<CountLaw>())
        {
            var mixing = frequency > 0 ? Match(law, sample, frequency) : MixingLaw.Poisson;
            yield return new MixingFit(law, frequency, mixing, sample.LogLikelihood(mixing, frequency));
        }
    }

    /// <summary>
    /// The distribution of this kind whose risk factor has the sample's moments, or a simpler distribution if none has.
    /// </summary>
    private static MixingLaw Match(CountLaw law, CountSample sample, double frequency)
    {
        if (law == CountLaw.Geometric)
            return MixingLaw.Geometric;
        double variance = MomentOfFrequency(sample, 2) / (frequency * frequency) - 1;
        if (law == CountLaw.Poisson || variance <= LeastVariance)
            return MixingLaw.Poisson;
        if (law == CountLaw.PoissonInverseGaussian)
            return MixingLaw.InverseGaussian(1 / variance);

        // For floor + gamma, the third central moment is 2·variance² / (1 − floor).
        double thirdMoment = MomentOfFrequency(sample, 3) / Math.Pow(frequency, 3) - 3 * variance - 1;
        double floor = 1 - 2 * variance * variance / thirdMoment;
        if (law == CountLaw.Delaporte && floor is > 0 and < 1)
            return MixingLaw.Delaporte(Math.Pow(1 - floor, 2) / variance, floor);
        return MixingLaw.Gamma(1 / variance);
    }

    /// <summary>E[Λ^order], where Λ is a driver's claims per year.</summary>
    private static double MomentOfFrequency(CountSample sample, int order)
    {
        double claims = sample.Cells.Sum(cell => cell.Rows * FallingFactorial(cell.Claims, order));
        double exposure = sample.Cells.Sum(cell => cell.Rows * Math.Pow(cell.Exposure, order));
        return claims / exposure;
    }

    private static double FallingFactorial(int claims, int order)
    {
        double product = 1;
        for (int j = 0; j < order; j++)
            product *= claims - j;
        return product;
    }
}
