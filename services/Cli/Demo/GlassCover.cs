using MathNet.Numerics.Distributions;

namespace Ratewright.Cli;

/// <summary>
/// The demo's optional cover. Owners of dearer cars buy it more often, and its repairs grow dearer by 8% a year.
/// </summary>
internal sealed class GlassCover
{
    private const double YearlyPremium = 45;
    private const double Frequency = 0.08;
    private const double MeanRepair = 450;
    private const double Inflation = 0.08;
    private const double TypicalValue = 15_000;

    private readonly Random _random = new(1930);

    public bool IsBought(double vehicleValue) => _random.NextDouble() < vehicleValue / (vehicleValue + TypicalValue);

    /// <summary>At today's rates.</summary>
    public static double Premium(double exposure) => YearlyPremium * exposure;

    /// <param name="yearsAgo">From the latest year.</param>
    public double[] DrawRepairs(double vehicleValue, double exposure, int yearsAgo)
    {
        const double Shape = 4;
        double mean = MeanRepair * Math.Pow(vehicleValue / TypicalValue, 0.3) / Math.Pow(1 + Inflation, yearsAgo);
        int repairs = Poisson.Sample(_random, Frequency * exposure);
        return [.. Enumerable.Range(0, repairs).Select(_ => Math.Round(Gamma.Sample(_random, Shape, Shape / mean), 2))];
    }
}
