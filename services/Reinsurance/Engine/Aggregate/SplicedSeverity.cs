namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// The observed claims up to a threshold, and the fitted tail above it with the observed share of claims.
/// </summary>
internal sealed class SplicedSeverity(EmpiricalSeverity observed, GeneralisedParetoSeverity tail) : Severity
{
    private readonly double _tailShare = observed.Survival(tail.Threshold);

    public override double Survival(double amount) =>
        amount < tail.Threshold ? observed.Survival(amount) : _tailShare * tail.Survival(amount);

    public override double Layer(double attachment, double top) =>
        (attachment < tail.Threshold ? observed.Layer(attachment, Math.Min(top, tail.Threshold)) : 0)
        + (top > tail.Threshold ? _tailShare * tail.Layer(Math.Max(attachment, tail.Threshold), top) : 0);

    public override double SquaredExcess(double attachment) =>
        _tailShare * tail.SquaredExcess(attachment)
        + observed
            .Amounts.Where(amount => amount > attachment && amount <= tail.Threshold)
            .Sum(amount => Math.Pow(amount - attachment, 2)) / observed.Amounts.Count;

    public override double InverseSurvival(double probability) =>
        probability < _tailShare
            ? tail.InverseSurvival(probability / _tailShare)
            : Math.Min(tail.Threshold, observed.InverseSurvival(probability));
}
