namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// A year's total with each loss rounded to a step that the user chose, as Panjer's recursion would give it.
/// </summary>
internal sealed class RoundedTotal
{
    private const double MostMeanError = 1e-3;

    private readonly double _meanBeyondCap;

    /// <param name="points">The fewest points of the lattice.</param>
    /// <param name="reach">The highest total that will be asked about.</param>
    public RoundedTotal(
        ClaimCounts counts,
        LossShare loss,
        double step,
        int? points,
        double reach,
        Calculation calculation
    )
    {
        double cap = step * Math.Ceiling(1.01 * reach / step + 1);
        var capped = loss.CappedAt(cap);
        _meanBeyondCap = counts.Mean * loss.Above(cap).Mean;
        Lattice = Lattice.Of(LatticeLosses.Round(counts, capped, step, calculation), calculation, points ?? 1);
        Grid = new Grid(step, Lattice.Points, Lattice.Mean / (counts.Mean * capped.Mean) - 1);
    }

    public Lattice Lattice { get; }

    public Grid Grid { get; }

    /// <summary>The moments of the claims as they are, with the quantiles of the rounded ones.</summary>
    /// <param name="unrounded">The risk without rounding, which shows what the step costs.</param>
    public Risk Summarise(Risk unrounded, double confidence, Calculation calculation)
    {
        double chance = 1 - confidence;
        double atRisk = Lattice.PointExceeded(chance);
        double beyond = Lattice.Payment(atRisk, double.PositiveInfinity, 0).Mean + _meanBeyondCap;
        double tailAtRisk = atRisk + beyond / chance;
        var error = unrounded.NumericalError!;
        var risk = unrounded with
        {
            ValueAtRisk = atRisk,
            TailValueAtRisk = tailAtRisk,
            NumericalError = error with
            {
                ValueAtRisk = error.ValueAtRisk + Math.Abs(atRisk - unrounded.ValueAtRisk),
                TailValueAtRisk = error.TailValueAtRisk + Math.Abs(tailAtRisk - unrounded.TailValueAtRisk),
            },
        };

        string? shortfalls = Accuracy.Shortfalls(risk);
        if (shortfalls is null && Math.Abs(Grid.MeanError) > MostMeanError)
            shortfalls = $"rounding moves their mean by {Grid.MeanError:P2}";
        if (shortfalls is not null)
            calculation.Warn(
                "coarse_grid",
                $"The step of {Grid.Step:G4} is coarse for these losses: {shortfalls}. Leave it out to have one chosen."
            );
        return risk;
    }
}
