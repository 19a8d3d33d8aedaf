namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// The observed claims up to a threshold, and the fitted tail above it with the observed share of claims.
/// </summary>
internal sealed class SplicedSeverity(EmpiricalSeverity observed, GeneralisedParetoSeverity tail) : Severity
{
    private readonly double _tailShare = observed.Survival(tail.Threshold);

    public override double Survival(double amount) =>
        amount < tail.Threshold ? observed.Survival(amount) : _tailShare * tail.Survival(amount);

    public override double Layer(double attachment, double top)
    {
        double threshold = tail.Threshold;
        double ofBody = attachment < threshold ? observed.Layer(attachment, Math.Min(top, threshold)) : 0;
        double ofTail = top > threshold ? _tailShare * tail.Layer(Math.Max(attachment, threshold), top) : 0;
        return ofBody + ofTail;
    }

    public override double SquaredExcess(double attachment)
    {
        var inBody = observed.Amounts.Where(amount => amount > attachment && amount <= tail.Threshold);
        double ofBody = inBody.Sum(amount => Math.Pow(amount - attachment, 2)) / observed.Amounts.Count;
        return _tailShare * tail.SquaredExcess(attachment) + ofBody;
    }

    public override double InverseSurvival(double probability) =>
        probability < _tailShare
            ? tail.InverseSurvival(probability / _tailShare)
            : Math.Min(tail.Threshold, observed.InverseSurvival(probability));
}
