namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The mean of several posteriors of one table. The weight that they leave goes to a flat table.</summary>
/// <param name="totalInformation">Of all the cells, which is what a flat table's one level has.</param>
internal sealed class BlendedPosterior((double Weight, IPosterior Posterior)[] parts, double totalInformation)
    : IPosterior
{
    private readonly double _flatVariance = (1 - parts.Sum(part => part.Weight)) / totalInformation;

    public double Complexity => parts.Sum(part => part.Weight * part.Posterior.Complexity);

    public double[] Solve(double[] pull) => Mean(posterior => posterior.Solve(pull), _flatVariance * pull.Sum());

    public double[] Best(double[] pull) => Mean(posterior => posterior.Best(pull), _flatVariance * pull.Sum());

    public double[] Variances() => Mean(posterior => posterior.Variances(), _flatVariance);

    /// <param name="ofFlat">What the flat table adds to every cell, already weighted.</param>
    private double[] Mean(Func<IPosterior, double[]> figures, double ofFlat)
    {
        double[]? mean = null;
        foreach (var (weight, posterior) in parts)
        {
            double[] own = figures(posterior);
            mean ??= Array.ConvertAll(own, _ => ofFlat);
            for (int cell = 0; cell < own.Length; cell++)
                mean[cell] += weight * own[cell];
        }

        return mean!;
    }
}
