namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// The losses of a year, with each one's size on a lattice. Sizes, totals and tilts are all in steps.
/// </summary>
internal sealed class LatticeLosses
{
    // A chance of e^−30, about 1e-13, may fall outside a window.
    private const double LogOutside = 30;

    // e^650 leaves room to multiply by a count.
    private const double LargestExponent = 650;

    // Splitting adds less than 1e-4 to the square of a loss that is beyond so many steps.
    private const int CellsCorrected = 64;
    private const int PartsOfCell = 32;

    // The correction rings around sharp features of the total. It is made only if their weight is below e^−40.
    private const double LogSharpness = -40;

    // Entry i is the mass at i − 1 steps. The first is 0 unless the variance is corrected.
    private readonly double[] _masses;

    private LatticeLosses(ClaimCounts counts, double[] masses, double step)
    {
        Counts = counts;
        _masses = masses;
        Step = step;
    }

    /// <summary>Of the losses that are not zero before they are put on the lattice.</summary>
    public ClaimCounts Counts { get; }

    public double Step { get; }

    public double TotalMean => Counts.Mean * Moment(1);

    public double TotalVariance => Counts.TotalVariance(Moment(1), Moment(2));

    private int Largest => Math.Max(1, _masses.Length - 2);

    /// <summary>Splits each loss between its two neighbouring points, so as to keep its mean.</summary>
    /// <param name="loss">Bounded.</param>
    public static LatticeLosses Split(ClaimCounts counts, LossShare loss, double step, Calculation calculation) =>
        From(counts, loss, step, cell => loss.Layer(cell * step, (cell + 1) * step) / step, calculation);

    /// <summary>Moves each loss to its nearest point.</summary>
    /// <param name="loss">Bounded.</param>
    public static LatticeLosses Round(ClaimCounts counts, LossShare loss, double step, Calculation calculation) =>
        From(counts, loss, step, cell => loss.Survival((cell + 0.5) * step), calculation);

    /// <summary>
    /// Takes out the variance that splitting added, where the losses are many enough for it to build up.
    /// </summary>
    /// <remarks>
    /// A second difference around zero changes neither the mass nor the mean, and leaves the transform within 1.
    /// </remarks>
    /// <param name="loss">The distribution that was split.</param>
    public LatticeLosses KeepingVariance(LossShare loss)
    {
        if (Counts.LogGenerate(-1) > LogSharpness)
            return this;

        double added = VarianceAddedBySplitting(loss);
        double damping = Math.Clamp(2 * (Moment(2) - added), 0, 1);
        if (Counts.LogGenerate(-damping) > LogSharpness)
            return this;

        double[] masses = [.. _masses];
        masses[0] -= added / 2;
        masses[1] += added;
        masses[2] -= added / 2;
        return new LatticeLosses(Counts, masses, Step);
    }

    /// <summary>K(θ) = ln E e^(θS); possibly infinite.</summary>
    public double Cumulant(double tilt) => Counts.LogGenerate(Weigh(tilt).Gain);

    /// <summary>
    /// The θ under which a total of <paramref name="total"/> is the mean, or the nearest that does not overflow.
    /// </summary>
    public double TiltTowards(double total)
    {
        const int Bisections = 40;
        int side = total > TotalMean ? 1 : -1;
        double tooStrong = LargestExponent / Largest;
        double tooWeak = 1e-20 * tooStrong;
        for (int round = 0; round < Bisections; round++)
        {
            double middle = Math.Sqrt(tooWeak * tooStrong);
            var (weight, _, size) = Weigh(side * middle);
            double mean = Counts.Weighted(weight).Mean * size;
            if (side * (total - mean) > 0)
                tooWeak = middle;
            else
                tooStrong = middle;
        }

        return side * tooWeak;
    }

    /// <summary>The losses whose total s has the chance P(S = s) × e^(θs − K(θ)).</summary>
    public LatticeLosses Tilted(double tilt)
    {
        double[] weighted = [.. _masses.Select((mass, i) => mass * Math.Exp(tilt * (i - 1)))];
        double weight = weighted.Sum();
        return new LatticeLosses(Counts.Weighted(weight), Array.ConvertAll(weighted, mass => mass / weight), Step);
    }

    /// <summary>
    /// The totals outside which there is next to no mass. The window is at least as wide as the largest loss.
    /// </summary>
    /// <remarks>
    /// The lower tail of such a total is no heavier than a normal one of the same variance. The upper end is Chernoff's
    /// bound, P(S ≥ s) ≤ e^(K(θ) − θs), at about its best θ.
    /// </remarks>
    public (double First, double Width) Window()
    {
        double variance = TotalVariance;
        double first = Math.Floor(Math.Max(0, TotalMean - Math.Sqrt(2 * LogOutside * variance)));

        double logOutside = LogOutside - Math.Log(Math.Max(1e-250, Counts.AnyProbability));
        double last = double.PositiveInfinity;
        double strongest = Math.Min(LargestExponent / Largest, Math.Sqrt(2 * logOutside / variance));
        for (double tilt = strongest; tilt > 0; tilt /= 1.25)
        {
            double bound = (Cumulant(tilt) + logOutside) / tilt;
            if (bound > last)
                break;
            last = bound;
        }

        return (first, Math.Max(last - first + 1, _masses.Length));
    }

    /// <summary>
    /// The total's masses by FFT. Entry i holds every total that leaves i when divided by the length.
    /// </summary>
    /// <param name="length">A power of two, no shorter than the window.</param>
    public double[] WrappedTotal(int length, Calculation calculation)
    {
        var masses = new double[length];
        _masses.AsSpan(1).CopyTo(masses);
        masses[^1] += _masses[0];
        RealTransform.Apply(masses, Counts.GeneratingFunctionWithoutZero(), calculation);
        masses[0] += Math.Exp(Counts.LogGenerate(-1));
        return masses;
    }

    /// <param name="chanceBeyond">The chance that a loss lands beyond a point.</param>
    private static LatticeLosses From(
        ClaimCounts counts,
        LossShare loss,
        double step,
        Func<int, double> chanceBeyond,
        Calculation calculation
    )
    {
        double cells = Math.Ceiling(loss.Maximum / step - 1e-9);
        List<double> masses = [0];
        double above = 1;
        for (int cell = 0; cell < Math.Max(1, cells) && above > 0; cell++)
        {
            calculation.ThrowIfCancelled();
            if (cell > calculation.Limits.GridPoints)
                throw Lattice.TooManyPoints(calculation);
            double next = chanceBeyond(cell) / loss.Reached;
            masses.Add(above - next);
            above = next;
        }

        masses.Add(above);
        return new LatticeLosses(counts.Times(loss.Reached), [.. masses], step);
    }

    /// <summary>
    /// E (Y − a)(b − Y) summed over cells (a, b). In each it is the integral of (a + b − 2y) × P(Y &gt; y).
    /// </summary>
    private double VarianceAddedBySplitting(LossShare loss)
    {
        // The first cell may be far wider than the losses, so its parts start narrow.
        double narrowest = Math.Min(1, loss.Mean / loss.Reached / Step) / 256;
        double added = 0;
        for (int cell = 0; cell < Math.Min(CellsCorrected, Largest); cell++)
        {
            for (double from = cell; from < cell + 1; )
            {
                double width = Math.Min(1.0 / PartsOfCell, Math.Max(narrowest, 0.01 * from));
                double to = Math.Min(cell + 1, from + width);
                added += (2 * cell + 1 - from - to) * loss.Layer(from * Step, to * Step);
                from = to;
            }
        }

        return added / Step / loss.Reached;
    }

    private double Moment(int order)
    {
        double sum = 0;
        for (int i = 0; i < _masses.Length; i++)
        {
            double size = i - 1;
            sum += _masses[i] * (order == 1 ? size : size * size);
        }

        return sum;
    }

    /// <returns>E e^(θY); that less 1, with its own digits; and the mean of Y under the tilt.</returns>
    private (double Weight, double Gain, double MeanSize) Weigh(double tilt)
    {
        double growth = Math.Exp(tilt);
        double growthLessOne = Exponential.MinusOne(tilt);
        double weight = _masses[0] / growth;
        double gain = _masses[0] * Exponential.MinusOne(-tilt);
        double moment = -weight;

        double factor = 1;
        double factorLessOne = 0;
        for (int size = 0; size < _masses.Length - 1; size++)
        {
            double mass = _masses[size + 1];
            weight += mass * factor;
            gain += mass * factorLessOne;
            moment += mass * factor * size;
            factorLessOne += factor * growthLessOne;
            factor *= growth;
        }

        return (weight, gain, moment / weight);
    }
}
