namespace Ratewright.Reinsurance.Engine;

/// <summary>Ever finer lattices for the total of bounded losses, each with half the step of the one before.</summary>
internal sealed class LatticeSeries
{
    private const int FirstPoints = 1 << 13;
    private const int MostFirstPoints = 1 << 17;
    private const int MostPoints = 1 << 21;
    private const int PilotCells = 1 << 10;
    private const int FewestCells = 256;

    // A total whose chance is below e^−9, or 4 standard deviations under the mean, is read on a tilted lattice.
    private const double LogRare = -9;
    private const double RareDeviationsBelow = 4;

    // e^−600 counts as never.
    private const double LogNever = -600;

    // Splitting adds up to mean × step² to the total's third moment. This bounds the skewness that results.
    private const double MostAddedSkewness = 0.01;

    private readonly ClaimCounts _counts;
    private readonly LossShare _loss;
    private readonly double _focus;
    private readonly Calculation _calculation;
    private readonly Focus _side;
    private readonly Lattice? _certain;
    private readonly double _range = 1;
    private readonly double _firstStep = 1;

    /// <param name="focus">The total near which the lattices must be accurate. Default: the mean.</param>
    public LatticeSeries(ClaimCounts counts, LossShare loss, Calculation calculation, double? focus = null)
    {
        _counts = counts;
        _loss = loss;
        _calculation = calculation;
        double mean = counts.Mean * loss.Mean;
        double deviation = Math.Sqrt(counts.TotalVariance(loss.Mean, loss.SecondMoment));
        _focus = focus ?? mean;

        // A coarse lattice only spreads the total, so what is out of its reach is out of the true one's.
        long cells = Math.Clamp(calculation.Limits.GridPoints / 2, 1, PilotCells);
        var pilot = LatticeLosses.Split(counts, loss, loss.Maximum / cells, calculation);
        double tilt = focus is null ? 0 : pilot.TiltTowards(_focus / pilot.Step);
        double logChance = pilot.Cumulant(tilt) - tilt * _focus / pilot.Step;
        if (_focus < Math.Max(mean / 4, mean - RareDeviationsBelow * deviation))
            _side = Focus.LowerTail;
        else if (_focus > mean && logChance < LogRare)
            _side = Focus.UpperTail;

        if (logChance < LogNever)
        {
            _certain = Lattice.Certain(_focus > mean ? 0 : Math.Max(mean, 100 * _focus));
            return;
        }

        _range = (_side == Focus.Body ? pilot : pilot.Tilted(tilt)).Window().Width * pilot.Step;
        double keepsShape = deviation * Math.Sqrt(MostAddedSkewness * deviation / mean);
        _firstStep = FirstStep(_range, keepsShape);
    }

    private enum Focus
    {
        Body,
        LowerTail,
        UpperTail,
    }

    // Half the limit, since a window may round up to the next power of two.
    private long MostAllowed => Math.Min(MostPoints, _calculation.Limits.GridPoints / 2);

    /// <summary>The lattice after so many halvings, or the finest that is allowed.</summary>
    public Lattice After(int halvings)
    {
        int allowed = (int)Math.Clamp(Math.Log2(MostAllowed / 2.0 * _firstStep / _range), 0, halvings);
        return _certain ?? At(Math.ScaleB(_firstStep, -allowed));
    }

    /// <summary>Halves the step until a reading is good enough, or the lattice as fine as is allowed.</summary>
    /// <param name="read">Takes a figure from a lattice, and its error from the difference to the one before.</param>
    public T Refine<T>(Func<Lattice, Lattice, T> read, Func<T, bool> isSettled)
    {
        using var lattices = Lattices().GetEnumerator();
        lattices.MoveNext();
        var coarse = lattices.Current;
        lattices.MoveNext();
        while (true)
        {
            var fine = lattices.Current;
            var reading = read(coarse, fine);
            if (isSettled(reading) || !lattices.MoveNext())
                return reading;
            coarse = fine;
        }
    }

    /// <summary>At least two.</summary>
    private IEnumerable<Lattice> Lattices()
    {
        yield return _certain ?? At(_firstStep);

        for (double step = _firstStep / 2; ; step /= 2)
        {
            var lattice = _certain ?? At(step);
            yield return lattice;
            if (_certain is not null || 2 * lattice.Points > MostAllowed)
                yield break;
        }
    }

    private Lattice At(double step)
    {
        var losses = LatticeLosses.Split(_counts, _loss, step, _calculation);

        // A downward tilt would magnify the correction's one negative mass.
        if (_side != Focus.LowerTail)
            losses = losses.KeepingVariance(_loss);
        return _side == Focus.Body
            ? Lattice.Of(losses, _calculation)
            : Lattice.Of(losses, losses.TiltTowards(_focus / step), _focus, _calculation);
    }

    /// <summary>
    /// A step whose halves put the largest loss on the lattice, and round amounts too where that loss is round.
    /// </summary>
    private double FirstStep(double range, double keepsShape)
    {
        double largest = _loss.Maximum;
        double finest = range / Math.Clamp(_calculation.Limits.GridPoints / 16, 1, MostFirstPoints);
        double resolvesLosses = Math.Min(largest, Math.Max(largest / FewestCells, range / (2 * FirstPoints)));
        double wanted = Math.Max(finest, Math.Min(range / FirstPoints, Math.Min(resolvesLosses, keepsShape)));
        if (wanted >= largest)
            return largest * Math.Pow(2, Math.Floor(Math.Log2(wanted / largest)));

        double decade = Math.Pow(10, Math.Floor(Math.Log10(wanted)));
        double round = new[] { 5 * decade, 2 * decade }.FirstOrDefault(step => step <= wanted, decade);
        return largest / Math.Ceiling(largest / round - 1e-9);
    }
}
