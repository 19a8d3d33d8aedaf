namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// Observed claims split at a threshold. Those below it stay as they were paid. Each one above it is replaced by a loss
/// from a fitted tail, to which its own policy's deductible and limit are then applied.
/// </summary>
internal sealed class Splice
{
    // More deductibles than this are pooled with their neighbours, as each costs a term in every figure.
    private const int MostDeductibles = 64;

    private readonly LossSample _losses;
    private readonly double _threshold;

    // Without limits or deductibles, these two are not needed.
    private readonly TailTerms[] _terms = [];
    private readonly EmpiricalSeverity? _below;

    public Splice(LossSample losses, double threshold)
    {
        _losses = losses;
        _threshold = threshold;
        if (!losses.HasTerms)
            return;

        bool IsInTail(GroundUpLoss loss) => loss.Amount > Math.Max(threshold, loss.Deductible);
        GroundUpLoss[] all = [.. losses.Above(0)];
        double[] paidBelow = [.. all.Where(loss => !IsInTail(loss)).Select(loss => loss.Paid)];
        _below = paidBelow.Length > 0 ? new EmpiricalSeverity(paidBelow) : null;
        GroundUpLoss[] above = [.. all.Where(IsInTail)];
        _terms = TermsOf(above);
        HighestLimit = all.Max(loss => loss.Limit);
        HighestLimitInTail = above.Select(loss => loss.Limit).DefaultIfEmpty().Max();
    }

    /// <summary>Of all the claims' policies; infinite if one has none.</summary>
    public double HighestLimit { get; } = double.PositiveInfinity;

    public double HighestLimitInTail { get; } = double.PositiveInfinity;

    /// <summary>What was paid for each claim below the threshold.</summary>
    public IEnumerable<double> PaidBelow =>
        _losses.HasTerms ? _below?.Amounts ?? [] : _losses.Sizes.Amounts.Take(_losses.Sizes.CountUpTo(_threshold));

    /// <summary>The distribution of the amount paid for a claim, under this tail.</summary>
    public Severity With(GeneralisedParetoSeverity tail) =>
        _losses.HasTerms ? new PaidSeverity(_below, _terms, tail) : new SplicedSeverity(_losses.Sizes, tail);

    /// <summary>What a claim above the threshold brings to a layer, on average.</summary>
    public double MeanOfTailClaim(GeneralisedParetoSeverity tail, double attachment, double top) =>
        (_losses.HasTerms ? new PaidSeverity(below: null, _terms, tail) : (Severity)tail).Layer(attachment, top);

    private TailTerms[] TermsOf(GroundUpLoss[] above)
    {
        double Floor(GroundUpLoss loss) => Math.Max(_threshold, Math.Max(loss.SeenAbove, loss.Deductible));
        TailTerms Pooled(GroundUpLoss[] losses) =>
            new(losses.Average(loss => loss.Deductible), losses.Average(Floor), losses.Select(loss => loss.Limit));

        var alike = above.GroupBy(loss => (loss.Deductible, Floor: Floor(loss))).OrderBy(group => group.Key).ToArray();
        static IEnumerable<double> LimitsOf(IEnumerable<GroundUpLoss> losses) => losses.Select(loss => loss.Limit);

        if (alike.Length <= MostDeductibles)
            return Array.ConvertAll(alike, group => new TailTerms(
                group.Key.Deductible,
                group.Key.Floor,
                LimitsOf(group)
            ));
        int pooled = (above.Length + MostDeductibles - 1) / MostDeductibles;
        return [.. alike.SelectMany(group => group).Chunk(pooled).Select(Pooled)];
    }
}
