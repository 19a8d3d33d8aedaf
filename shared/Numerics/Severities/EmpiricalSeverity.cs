namespace Ratewright.Numerics;

/// <summary>Observed amounts, each equally likely.</summary>
public sealed class EmpiricalSeverity : Severity
{
    private readonly double[] _amounts;
    private readonly double[] _sumFrom;

    /// <exception cref="InputException">There is no amount, or one is not above 0.</exception>
    public EmpiricalSeverity(IEnumerable<double> amounts)
    {
        _amounts = [.. amounts.Select(amount => Require.Positive(amount, "amounts"))];
        Require.That(_amounts.Length > 0, "amounts", "give at least one claim with a cost");
        Array.Sort(_amounts);
        _sumFrom = new double[_amounts.Length + 1];
        for (int i = _amounts.Length - 1; i >= 0; i--)
            _sumFrom[i] = _sumFrom[i + 1] + _amounts[i];
    }

    /// <summary>In rising order.</summary>
    public IReadOnlyList<double> Amounts => _amounts;

    /// <summary>How many amounts are at most this one.</summary>
    public int CountUpTo(double amount)
    {
        int low = 0,
            high = _amounts.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = _amounts[middle] <= amount ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public override double Survival(double amount) => (double)(_amounts.Length - CountUpTo(amount)) / _amounts.Length;

    public override double Layer(double attachment, double top)
    {
        int first = CountUpTo(attachment),
            past = CountUpTo(top);
        double inside = _sumFrom[first] - _sumFrom[past] - (past - first) * attachment;
        return (Math.Max(0, inside) + (past == _amounts.Length ? 0 : (_amounts.Length - past) * (top - attachment)))
            / _amounts.Length;
    }

    public override double SquaredExcess(double attachment) =>
        _amounts.Skip(CountUpTo(attachment)).Sum(amount => Math.Pow(amount - attachment, 2)) / _amounts.Length;

    public override double InverseSurvival(double probability) =>
        _amounts[Math.Clamp(_amounts.Length - 1 - (int)(probability * _amounts.Length), 0, _amounts.Length - 1)];
}
