namespace Ratewright.Reinsurance.Engine;

/// <param name="Probability">The mass of the nearest lattice point.</param>
/// <param name="Cumulative">The chance of that point or less.</param>
public sealed record AggregatePoint(double Amount, double Probability, double Cumulative);

/// <summary>The distribution of a year's total claims.</summary>
public sealed record Aggregate(Risk Risk, IReadOnlyList<AggregatePoint> Points, IReadOnlyList<Exceedance> Curve, Grid Grid)
{
    /// <param name="amounts">Totals at which to read the distribution.</param>
    /// <param name="claimCap">Each claim counts for at most this.</param>
    /// <param name="step">Round claims to its multiples. Default: choose a step, and keep the mean.</param>
    /// <param name="points">With a step, the grid to start from. It grows until nothing wraps round.</param>
    /// <exception cref="InputException">The mean is infinite, or the grid would be past its limit.</exception>
    public static Aggregate Compute(
        ClaimCounts counts, Severity severity, double confidence, IReadOnlyList<double> amounts, Calculation calculation,
        double? claimCap = null, double? step = null, int? points = null)
    {
        var loss = new LossShare(severity, [new Slice(0, claimCap is { } cap ? Require.Positive(cap, "claim_cap") : double.PositiveInfinity, 1)]);
        Require.That(double.IsFinite(loss.Mean), "claim_cap", "the severity has no finite mean, so the claims need a cap");
        Require.That(points is null || (step is not null && points > 0), "points", "must be above 0, and needs a step");
        var total = new AnnualLoss(counts, loss, Tower.CheckConfidence(confidence), amounts.Select(amount => Require.NotNegative(amount, "amounts")).DefaultIfEmpty().Max(),
            calculation, step is { } given ? Require.Positive(given, "step") : null, points);
        if (double.IsInfinity(total.Variance))
            calculation.Warn("tail_infinite_variance", "The severity has no finite variance, so the total has no standard deviation.");
        return new Aggregate(
            total.Summarise(0, double.PositiveInfinity),
            [.. amounts.Select(amount => new AggregatePoint(amount, total.Mass(amount), 1 - total.Survival(amount + total.Grid.Step / 2)))],
            total.Curve(0, double.PositiveInfinity, 1), total.Grid);
    }
}
