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
    private const int MostAmounts = 1_000_000;
    private const int HalvingsForAmounts = 5;

    // An amount that is fewer steps than this from zero is read on a finer lattice.
    private const int FewestSteps = 4_000;
    private const int MostFinerLattices = 40;

    /// <param name="amounts">Totals at which to read the distribution.</param>
    /// <param name="claimCap">Each claim counts for at most this.</param>
    /// <param name="step">Round claims to its multiples. Default: choose steps that meet the promised accuracy.</param>
    /// <param name="points">With a step, the fewest points of the grid. It takes more if mass would wrap round.</param>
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
        var loss = new LossShare(severity, [new Slice(0, cap, 1)]);
        Require.That(
            double.IsFinite(loss.Mean),
            "claim_cap",
            "the severity has no finite mean, so the claims need a cap"
        );
        Require.That(points is null || (step is not null && points > 0), "points", "must be above 0, and needs a step");
        Require.That(amounts.Count <= MostAmounts, "amounts", $"list at most {MostAmounts:N0}");
        Require.Positive(step ?? 1, "step");
        Tower.CheckConfidence(confidence);
        double largestAmount = amounts.Select(amount => Require.NotNegative(amount, "amounts")).DefaultIfEmpty().Max();

        var total = new AnnualLoss(counts, loss, calculation);
        if (double.IsInfinity(total.Variance))
            calculation.Warn(
                "tail_infinite_variance",
                "The severity has no finite variance, so the total has no standard deviation."
            );

        var risk = total.Summarise(confidence);
        double curveReach = total.CurveReach(0, double.PositiveInfinity, confidence);
        if (step is { } given && total.Mean > 0)
        {
            double reach = Math.Max(Math.Max(curveReach, risk.ValueAtRisk), largestAmount);
            var rounded = InputException.Within("step", () =>
                new RoundedTotal(counts, loss, given, points, reach, calculation)
            );
            return new Aggregate(
                rounded.Summarise(risk, confidence, calculation),
                [.. amounts.Select(amount => Read(rounded.Lattice, amount))],
                total.Curve(rounded.Lattice, 0, curveReach, confidence),
                rounded.Grid
            );
        }

        Accuracy.Check(risk, "the total", calculation);
        var (lattice, grid) =
            amounts.Count > 0 ? total.Overview(curveReach, HalvingsForAmounts) : total.Overview(curveReach);
        return new Aggregate(
            risk,
            ReadAll(total, amounts, lattice, curveReach),
            total.Curve(lattice, 0, curveReach, confidence),
            grid
        );
    }

    /// <summary>Larger losses do not matter to a small total, so capping them gives it a finer lattice.</summary>
    private static AggregatePoint[] ReadAll(
        AnnualLoss total,
        IReadOnlyList<double> amounts,
        Lattice overview,
        double overviewReach
    )
    {
        Dictionary<double, AggregatePoint> read = [];
        var lattice = overview;
        double reach = overviewReach;
        int finerLattices = 0;
        foreach (double amount in amounts.Where(amount => amount > 0).Distinct().OrderDescending())
        {
            if (amount <= overviewReach && reach > overviewReach)
            {
                lattice = overview;
                reach = overviewReach;
            }

            bool isTooCoarse = amount < Math.Min(reach / 2, FewestSteps * lattice.Step);
            bool hasMassBelow = lattice.Survival(amount + lattice.Step) < 1 - 1e-12;
            bool isOutOfReach = amount > reach;
            bool needsFiner = !isOutOfReach && isTooCoarse && hasMassBelow && finerLattices < MostFinerLattices;
            if (needsFiner)
                finerLattices++;
            if (isOutOfReach || needsFiner)
            {
                reach = amount;
                lattice = total.Overview(reach, HalvingsForAmounts).Lattice;
            }

            read[amount] = Read(lattice, amount);
        }

        double none = 1 - total.AnyProbability;
        return [.. amounts.Select(amount => amount == 0 ? new AggregatePoint(0, none, none) : read[amount])];
    }

    private static AggregatePoint Read(Lattice lattice, double amount) =>
        new(amount, lattice.Mass(amount), 1 - lattice.Survival(amount + lattice.Step / 2));
}
