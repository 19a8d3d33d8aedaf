namespace Ratewright.Reinsurance.Engine;

/// <param name="Probability">The mass of the nearest lattice point.</param>
/// <param name="Cumulative">The chance of that point or less.</param>
public sealed record AggregatePoint(double Amount, double Probability, double Cumulative);

/// <summary>The distribution of a year's total claims.</summary>
public sealed record Aggregate(
    Risk Risk,
    IReadOnlyList<AggregatePoint> Points,
    IReadOnlyList<Exceedance> Curve,
    Grid Grid
)
{
    private const int FewestSteps = 1_000;

    /// <param name="amounts">Totals at which to read the distribution.</param>
    /// <param name="claimCap">Each claim counts for at most this.</param>
    /// <param name="step">Round claims to its multiples. Default: choose a step, and keep the mean.</param>
    /// <param name="points">With a step, the grid to start from. It grows until nothing wraps round.</param>
    /// <exception cref="InputException">The mean is infinite, or the grid would be past its limit.</exception>
    public static Aggregate Compute(
        ClaimCounts counts,
        Severity severity,
        double confidence,
        IReadOnlyList<double> amounts,
        Calculation calculation,
        double? claimCap = null,
        double? step = null,
        int? points = null
    )
    {
        double cap = claimCap is null ? double.PositiveInfinity : Require.Positive(claimCap.Value, "claim_cap");
        LossShare UpTo(double amount) => new(severity, [new Slice(0, Math.Min(cap, amount), 1)]);
        var loss = UpTo(cap);
        Require.That(
            double.IsFinite(loss.Mean),
            "claim_cap",
            "the severity has no finite mean, so the claims need a cap"
        );
        Require.That(points is null || (step is not null && points > 0), "points", "must be above 0, and needs a step");
        var total = new AnnualLoss(
            counts,
            loss,
            Tower.CheckConfidence(confidence),
            amounts.Select(amount => Require.NotNegative(amount, "amounts")).DefaultIfEmpty().Max(),
            calculation,
            step is { } given ? Require.Positive(given, "step") : null,
            points
        );
        if (double.IsInfinity(total.Variance))
            calculation.Warn(
                "tail_infinite_variance",
                "The severity has no finite variance, so the total has no standard deviation."
            );

        // The chosen lattice suits the tail. Larger losses do not matter to a small total, so capping them gives it a finer one.
        var (lattice, last, read) = (total, double.PositiveInfinity, new Dictionary<double, AggregatePoint>());
        foreach (double amount in amounts.OrderDescending())
        {
            if (
                step is null
                && amount > 0
                && amount < Math.Min(last / 2, FewestSteps * lattice.Grid.Step)
                && lattice.Survival(amount + lattice.Grid.Step) < 1 - 1e-12
            )
                (lattice, last) = (new AnnualLoss(counts, UpTo(2 * amount), confidence, amount, calculation), amount);
            read[amount] =
                step is null && amount == 0
                    ? new AggregatePoint(0, 1 - total.AnyProbability, 1 - total.AnyProbability)
                    : new AggregatePoint(
                        amount,
                        lattice.Mass(amount),
                        1 - lattice.Survival(amount + lattice.Grid.Step / 2)
                    );
        }

        return new Aggregate(
            total.Summarise(0, double.PositiveInfinity),
            [.. amounts.Select(amount => read[amount])],
            total.Curve(0, double.PositiveInfinity, 1),
            total.Grid
        );
    }
}
