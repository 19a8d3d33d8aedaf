namespace Ratewright.Numerics;

/// <summary>Observed amounts, each equally likely.</summary>
public sealed class EmpiricalSeverity : Severity
{
    private readonly double[] _amounts;

    // Entry i is the sum of the amounts from place i on.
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
        int low = 0;
        int high = _amounts.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            if (_amounts[middle] <= amount)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    public override double Survival(double amount) => (double)(_amounts.Length - CountUpTo(amount)) / _amounts.Length;

    public override double Layer(double attachment, double top)
    {
        int firstInside = CountUpTo(attachment);
        int firstAbove = CountUpTo(top);
        int claimsInside = firstAbove - firstInside;
        int claimsAbove = _amounts.Length - firstAbove;
        double partialLosses = _sumFrom[firstInside] - _sumFrom[firstAbove] - claimsInside * attachment;
        double totalLosses = claimsAbove == 0 ? 0 : claimsAbove * (top - attachment);
        return (Math.Max(0, partialLosses) + totalLosses) / _amounts.Length;
    }

    public override double SquaredExcess(double attachment) =>
        _amounts.Skip(CountUpTo(attachment)).Sum(amount => Math.Pow(amount - attachment, 2)) / _amounts.Length;

    public override double InverseSurvival(double probability)
    {
        int last = _amounts.Length - 1;
        int mostAbove = (int)(probability * _amounts.Length);
        return _amounts[Math.Clamp(last - mostAbove, 0, last)];
    }
}
