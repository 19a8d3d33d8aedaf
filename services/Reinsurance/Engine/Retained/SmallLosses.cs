using MathNet.Numerics.Distributions;

namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// The losses that reach no layer. They are bounded, so the total of many is near a shifted gamma distribution with its
/// three moments.
/// </summary>
internal sealed class SmallLosses
{
    private const int Sizes = 50_000;
    private const int MostDrawnSingly = 20;
    private const double NegligibleSkewness = 1e-3;

    private readonly double[] _sizes;
    private readonly double _mean;
    private readonly double _variance;
    private readonly double _thirdMoment;

    /// <param name="sizeExceeded">The severity's inverse survival function.</param>
    public SmallLosses(Severity severity, double lowestAttachment, Func<double, double> sizeExceeded)
    {
        double share = 1 - severity.Survival(lowestAttachment);
        _sizes = [.. Enumerable.Range(0, Sizes).Select(i => sizeExceeded(1 - share * (i + 0.5) / Sizes))];
        double centre = _sizes.Average();
        _variance = _sizes.Average(size => Math.Pow(size - centre, 2));
        _thirdMoment = _sizes.Average(size => Math.Pow(size - centre, 3));
        _mean = share > 0 ? (severity.Layer(0, lowestAttachment) - lowestAttachment * (1 - share)) / share : 0;
    }

    public double DrawTotal(Random random, double count)
    {
        if (count <= MostDrawnSingly)
        {
            double total = 0;
            for (int drawn = 0; drawn < count; drawn++)
                total += _sizes[random.Next(Sizes)];
            return total;
        }

        if (!(_thirdMoment > NegligibleSkewness * Math.Pow(_variance, 1.5)))
            return Normal.Sample(random, count * _mean, Math.Sqrt(count * _variance));

        double rate = 2 * _variance / _thirdMoment;
        double shape = count * _variance * rate * rate;
        return count * _mean - shape / rate + Gamma.Sample(random, shape, rate);
    }
}
