namespace Ratewright.Numerics;

/// <summary>Losses from the ground up, of which deductibles may have hidden some and limits cut others short.</summary>
public sealed class LossSample
{
    // In rising order; null where no loss has a deductible or a limit.
    private readonly GroundUpLoss[]? _losses;

    /// <summary>Losses that are all seen in full.</summary>
    public LossSample(EmpiricalSeverity sizes)
    {
        Sizes = sizes;
        ExactAmounts = sizes.Amounts;
    }

    /// <exception cref="InputException">There is no loss, or one is not above 0.</exception>
    public LossSample(IEnumerable<GroundUpLoss> losses)
    {
        _losses = [.. losses.OrderBy(loss => loss.Amount)];
        Sizes = new EmpiricalSeverity(_losses.Select(loss => loss.Amount));
        ExactAmounts = [.. _losses.Where(loss => !loss.IsCensored).Select(loss => loss.Amount)];
        HasTerms = _losses.Any(loss => loss.Deductible > 0 || double.IsFinite(loss.Limit));
    }

    /// <summary>The losses, with each censored one at the least that it can be.</summary>
    public EmpiricalSeverity Sizes { get; }

    /// <summary>The losses that are not censored, in rising order.</summary>
    public IReadOnlyList<double> ExactAmounts { get; }

    public int Count => Sizes.Amounts.Count;

    /// <summary>Some loss has a deductible or a limit.</summary>
    public bool HasTerms { get; }

    /// <summary>The losses strictly above an amount, in rising order.</summary>
    public IEnumerable<GroundUpLoss> Above(double amount)
    {
        int first = Sizes.CountUpTo(amount);
        return _losses?.Skip(first) ?? Sizes.Amounts.Skip(first).Select(size => GroundUpLoss.OfPayment(size));
    }

    /// <summary>How many losses above an amount are not censored.</summary>
    public int ExactAbove(double amount) => Above(amount).Count(loss => !loss.IsCensored);

    /// <summary>The threshold that so many exact losses pass, ties apart, or else the smallest of them.</summary>
    public double BelowLargest(int exactLosses) => ExactAmounts[Math.Max(0, ExactAmounts.Count - 1 - exactLosses)];

    /// <summary>The lowest amount from this one up at which a loss would have been seen.</summary>
    public double FirstSeenFrom(double amount) =>
        HasTerms ? Math.Max(amount, Above(amount).Select(loss => loss.SeenAbove).DefaultIfEmpty().Min()) : amount;
}
