namespace Ratewright.Frequency.Engine;

/// <summary>The paper's fits: equate the first moments of each law with the observed ones.</summary>
/// <remarks>E[N(N−1)…(N−r+1)] = t^r·E[Λ^r] for a mixed Poisson count over t years, which extends the method to unequal exposures.</remarks>
internal static class Moments
{
    public static IEnumerable<MixingFit> Fit(CountSample sample)
    {
        double Moment(int order) =>
            sample.Cells.Sum(cell =>
                cell.Rows * Enumerable.Range(0, order).Aggregate(1.0, (product, j) => product * (cell.Claims - j))
            ) / sample.Cells.Sum(cell => cell.Rows * Math.Pow(cell.Exposure, order));

        double frequency = sample.Claims / sample.Exposure;
        double variance = frequency == 0 ? 0 : Moment(2) / (frequency * frequency) - 1;
        double third = frequency == 0 ? 0 : Moment(3) / Math.Pow(frequency, 3) - 3 * variance - 1;

        // For floor + gamma, the third central moment is 2·variance² / (1 − floor).
        double floor = third > 0 ? 1 - 2 * variance * variance / third : -1;
        foreach (var law in Enum.GetValues<CountLaw>())
        {
            var mixing = law switch
            {
                CountLaw.Geometric when frequency > 0 => MixingLaw.Geometric,
                _ when law == CountLaw.Poisson || variance <= 1e-12 => MixingLaw.Poisson,
                CountLaw.PoissonInverseGaussian => MixingLaw.InverseGaussian(1 / variance),
                CountLaw.Delaporte when floor is > 0 and < 1 => MixingLaw.Delaporte(
                    Math.Pow(1 - floor, 2) / variance,
                    floor
                ),
                _ => MixingLaw.Gamma(1 / variance),
            };
            yield return new MixingFit(law, frequency, mixing, sample.LogLikelihood(mixing, frequency));
        }
    }
}
