namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// The tail's claims that share a deductible. Each pays min(X − deductible, its limit), for a loss X above the floor.
/// </summary>
/// <remarks>Every figure is a sum over the claims.</remarks>
internal sealed class TailTerms
{
    private readonly double _deductible;
    private readonly double _floor;

    // The distinct limits in rising order; and from each place on, the claims that have that limit or a higher one.
    private readonly double[] _limits;
    private readonly int[] _claimsFrom;

    /// <param name="floor">The threshold or, if that is higher, the claims' truncation point.</param>
    public TailTerms(double deductible, double floor, IEnumerable<double> limits)
    {
        _deductible = deductible;
        _floor = floor;
        var claimsByLimit = limits.CountBy(limit => limit).OrderBy(entry => entry.Key).ToArray();
        _limits = Array.ConvertAll(claimsByLimit, entry => entry.Key);
        _claimsFrom = new int[_limits.Length + 1];
        for (int place = _limits.Length - 1; place >= 0; place--)
            _claimsFrom[place] = _claimsFrom[place + 1] + claimsByLimit[place].Value;
    }

    public int Claims => _claimsFrom[0];

    public IReadOnlyList<double> Limits => _limits;

    /// <summary>
    /// The distribution of a loss less the deductible. Excesses over the floor keep the tail's shape.
    /// </summary>
    public GeneralisedParetoSeverity BeforeLimit(GeneralisedParetoSeverity tail)
    {
        // Pooled floors may lie a rounding error beyond the end of a short tail.
        double scale = Math.Max(tail.Scale + tail.Shape * (_floor - tail.Threshold), 1e-12 * tail.Scale);
        return new GeneralisedParetoSeverity(tail.Shape, scale, Math.Max(0, _floor - _deductible));
    }

    public double ClaimsAbove(Severity beforeLimit, double amount) =>
        _claimsFrom[FirstAbove(amount)] * beforeLimit.Survival(amount);

    public double Layer(Severity beforeLimit, double attachment, double top)
    {
        double sum = 0;
        int place = FirstAbove(attachment);
        for (; place < _limits.Length && _limits[place] < top; place++)
            sum += ClaimsAt(place) * beforeLimit.Layer(attachment, _limits[place]);
        return place < _limits.Length ? sum + _claimsFrom[place] * beforeLimit.Layer(attachment, top) : sum;
    }

    public double SquaredExcess(Severity beforeLimit, double attachment)
    {
        // Between two limits, the same claims are still being paid.
        double sum = 0;
        double from = attachment;
        for (int place = FirstAbove(attachment); place < _limits.Length; place++)
        {
            sum += _claimsFrom[place] * SquareBetween(beforeLimit, attachment, from, _limits[place]);
            from = _limits[place];
        }

        return sum;
    }

    /// <summary>∫ 2 (x − attachment) S(x) dx between two amounts.</summary>
    private static double SquareBetween(Severity law, double attachment, double from, double to)
    {
        double belowFrom = 2 * (from - attachment) * law.Layer(from, to);
        if (double.IsInfinity(to))
            return law.SquaredExcess(from) + (from > attachment ? belowFrom : 0);
        var excess = new LossShare(law, [new Slice(from, to, Share: 1)]);
        return excess.SecondMoment + belowFrom;
    }

    private int ClaimsAt(int place) => _claimsFrom[place] - _claimsFrom[place + 1];

    private int FirstAbove(double amount)
    {
        int found = Array.BinarySearch(_limits, amount);
        return found >= 0 ? found + 1 : ~found;
    }
}
