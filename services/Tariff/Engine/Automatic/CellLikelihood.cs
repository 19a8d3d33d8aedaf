namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The exact log-likelihood of any effects of one table, with the other terms held.</summary>
/// <remarks>
/// A quadratic model misjudges thin cells both ways. A level without claims seems to say less the lower it is rated,
/// and one large claim in a small cell seems to prove a great effect.
/// </remarks>
internal sealed class CellLikelihood
{
    // On the log scale. A trial step beyond this is as bad as any, and its exponential stays finite.
    private const double FarthestChange = 100;

    private readonly CellSums _sums;
    private readonly double[] _present;
    private readonly double _power;
    private readonly double _dispersion;
    private readonly double _flatLoss;

    /// <param name="present">The effects under which the sums were taken.</param>
    public CellLikelihood(CellSums sums, double[] present, double power, double dispersion)
    {
        _sums = sums;
        _present = present;
        _power = power;
        _dispersion = dispersion;
        _flatLoss = Loss(new double[present.Length]);
    }

    /// <summary>What the effects gain over a flat table, each at its best common level.</summary>
    public double Gain(double[] effects) => (_flatLoss - Loss(effects)) / _dispersion;

    /// <summary>Up to a constant. The best common level makes the total fitted equal to the total actual.</summary>
    private double Loss(double[] effects)
    {
        double fitted = 0;
        double actual = 0;
        double linear = 0;
        for (int cell = 0; cell < effects.Length; cell++)
        {
            if (_sums.Fitted[cell] == 0)
                continue;
            double change = Math.Clamp(effects[cell] - _present[cell], -FarthestChange, FarthestChange);
            fitted += _power == 2 ? _sums.Fitted[cell] : _sums.Fitted[cell] * Math.Exp((2 - _power) * change);
            actual += _power == 1 ? _sums.Actual[cell] : _sums.Actual[cell] * Math.Exp((1 - _power) * change);
            linear += change * (_power == 1 ? _sums.Actual[cell] : _sums.Fitted[cell]);
        }

        return _power switch
        {
            1 => actual * Math.Log(fitted / actual) - linear,
            2 => fitted * Math.Log(actual / fitted) + linear,
            _ => Math.Pow(fitted, _power - 1) * Math.Pow(actual, 2 - _power) / ((2 - _power) * (_power - 1)),
        };
    }
}
