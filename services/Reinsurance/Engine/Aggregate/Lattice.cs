namespace Ratewright.Reinsurance.Engine;

/// <summary>The lattice on which a distribution was computed.</summary>
/// <param name="MeanError">The lattice's mean over the exact one, less 1.</param>
public sealed record Grid(double Step, int Points, double MeanError);

/// <summary>Computes the masses of a year's total by FFT, on a grid that grows until its mean is the exact one.</summary>
internal static class Lattice
{
    private const int PreferredPoints = 1 << 20;
    private const int CellsPerLoss = 4096;

    // Mass that wraps round the grid lowers the mean, so the mean bounds it.
    private const double MeanTolerance = 1e-9;

    /// <param name="cap">Each loss counts for at most about this.</param>
    /// <param name="givenStep">Round losses to its multiples. Default: choose a step, and split each loss so as to keep its mean.</param>
    /// <param name="points">The points to start from. Default: enough for ten standard deviations.</param>
    /// <returns>The masses, the grid, and the cap as the lattice has it.</returns>
    public static (double[] Masses, Grid Grid, double Cap) Compute(
        ClaimCounts counts,
        LossShare loss,
        double cap,
        double? givenStep,
        int? points,
        Calculation calculation
    )
    {
        var hits = counts.Thinned(loss.Reached);
        double first = loss.Layer(0, cap),
            second = loss.SecondMoment(cap),
            typical = Math.Sqrt(second / loss.Reached);
        double range =
            points * givenStep
            ?? counts.Mean * first
                + 10 * Math.Sqrt(counts.TotalVariance(first, second))
                + (2.2 + 3 * Math.Min(1, hits.Mean * first / loss.Reached / cap)) * cap;
        for (long most = calculation.Limits.GridPoints, preferred = Math.Min(most, PreferredPoints); ; range *= 2)
        {
            calculation.Iterate();

            // Splitting a loss between two points adds about step² / 6 to its second moment: 1e-4 of it at this step.
            double step = givenStep
                ?? ChooseStep(
                    Math.Min(cap / CellsPerLoss, 0.025 * typical),
                    Math.Max(range, 2 * cap) / preferred,
                    cap,
                    cap == loss.Maximum
                );
            double cells = Math.Ceiling(cap / step - 1e-9),
                wanted = Math.Max(8, Math.Max(range / step, cells + 1));
            double length = Math.Pow(2, Math.Ceiling(Math.Log2(wanted) - 1e-9));
            if (length > most || range > 1e6 * (counts.Mean + 1) * cap)
                throw Limits.Exceeded(
                    givenStep is null ? "" : "step",
                    "the distribution needs more grid points",
                    most,
                    nameof(Limits.GridPoints)
                );

            double[] severity = Discretise(loss, step, (int)cells, rounded: givenStep is not null);
            double[] masses = RealTransform.Apply(severity, (int)length, hits.GenerateWithoutZero, calculation);
            masses[0] += 1 - hits.AnyProbability;
            double mean = Moment(masses),
                unwrapped = hits.Mean * Moment(severity);
            // The transform's rounding grows with the number of losses, and with the points that it is summed over.
            if (
                Math.Abs(mean - unwrapped)
                > (MeanTolerance + 1e-14 * hits.Mean) * unwrapped + 1e-14 * length * hits.AnyProbability
            )
            {
                range = length * step;
                continue;
            }

            // What is left below zero is the transform's rounding.
            for (int point = 0; point < masses.Length; point++)
                masses[point] = Math.Max(0, masses[point]);
            double error = mean * step / (counts.Mean * loss.Layer(0, cells * step)) - 1;
            if (givenStep is null ? step > 0.25 * typical : Math.Abs(error) > 1e-3)
                calculation.Warn(
                    "coarse_grid",
                    $"The lattice's step of {step:G4} is coarse beside losses of about {typical:G4}, so quantiles are approximate."
                );
            return (masses, new Grid(step, masses.Length, error), cells * step);
        }
    }

    /// <summary>A round step if that keeps the largest loss on the lattice, so that round amounts stay on it too.</summary>
    private static double ChooseStep(double wanted, double smallest, double cap, bool capIsMaximum)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(Math.Max(wanted, smallest))));
        double[] rounds = [decade, 2 * decade, 5 * decade, 10 * decade];
        double round = rounds.LastOrDefault(
            step => step <= wanted && step >= smallest,
            rounds.First(step => step >= smallest)
        );
        return !capIsMaximum || round > cap || Math.Abs(cap / round - Math.Round(cap / round)) < 1e-9
            ? round
            : cap / Math.Floor(cap / round);
    }

    /// <summary>The masses of one loss, given that it is not zero.</summary>
    private static double[] Discretise(LossShare loss, double step, int cells, bool rounded)
    {
        var masses = new double[cells + 1];
        double above = 1;
        for (int cell = 0; cell < cells; cell++)
        {
            double next =
                (rounded ? loss.Survival((cell + 0.5) * step) : loss.Layer(cell * step, (cell + 1) * step) / step)
                / loss.Reached;
            (masses[cell], above) = (above - next, next);
        }

        masses[cells] = above;
        return masses;
    }

    private static double Moment(double[] masses)
    {
        double sum = 0;
        for (int point = 1; point < masses.Length; point++)
            sum += point * masses[point];
        return sum;
    }
}
