using MathNet.Numerics.LinearAlgebra;

namespace Ratewright.BonusMalus.Engine;

/// <summary>
/// Lowers the error over the levels, with drivers' retentions solved inside, from one start to the minimum below it.
/// </summary>
/// <remarks>
/// Sequential quadratic programming on finite differences, with Powell's damped BFGS curvature. Every trial is brought
/// back to a mean of 1 and within the limits, so wherever the search ends, it ends on a scale that may be used.
/// </remarks>
internal sealed class LevelSearch(HungryDrivers drivers, DesignSettings settings)
{
    private const int MostRounds = 300;
    private const int MostCuts = 8;

    // The relative change of a level in a finite difference.
    private const double Nudge = 1e-5;

    // The search ends when a step promises less than this share of the error.
    private const double Tolerance = 1e-8;

    // A level that hardly anyone pays still changes what drivers hide, so it starts with the curvature of this share.
    private const double LeastShare = 1e-3;

    // Keeps the cheapest level above 0 where the user sets no limit.
    private const double WidestRatio = 1e6;

    private double MaxRatio => Math.Min(settings.MaxRatio ?? WidestRatio, WidestRatio);

    public Book From(double[] start)
    {
        var here = Admit(start);
        var slopes = SlopesAt(here);
        double[] shares = here.Book.Drivers.Shares;
        var curvature = Matrix<double>.Build.DenseOfDiagonalArray([
            .. shares.Select(share => 2 * (share + LeastShare)),
        ]);
        for (int round = 0; round < MostRounds; round++)
        {
            var step = new QuadraticProgram(curvature, slopes.Error, slopes.MeanLevel, LimitsAt(here, slopes)).Solve();
            double promised = -(slopes.Error * step.Move);
            if (promised < Tolerance * here.Book.Error || Descend(here, step.Move, promised) is not { } lower)
                break;

            var nextSlopes = SlopesAt(lower);
            var moved = VectorOf(lower.Levels) - VectorOf(here.Levels);
            curvature = Updated(curvature, moved, OfLagrangian(nextSlopes, step) - OfLagrangian(slopes, step));
            here = lower;
            slopes = nextSlopes;
        }

        return here.Book;
    }

    /// <summary>
    /// Puts right what rounding has left out of order or beyond the ratio, and then the mean and the hidden share.
    /// </summary>
    public Outcome Admit(IEnumerable<double> proposed)
    {
        double[] levels = [.. proposed];
        levels[0] = Math.Max(levels[0], levels.Max() / MaxRatio);
        for (int index = 1; index < levels.Length; index++)
            levels[index] = Math.Max(levels[index], levels[index - 1]);
        return drivers.Admissible(levels, settings.MaxUnreported);
    }

    private static Vector<double> VectorOf(double[] values) => Vector<double>.Build.DenseOfArray(values);

    /// <summary>
    /// BFGS. Where the error bends the wrong way, the change of slope is blended with the expected one.
    /// </summary>
    private static Matrix<double> Updated(Matrix<double> curvature, Vector<double> moved, Vector<double> change)
    {
        const double LeastBend = 0.2;
        var expected = curvature * moved;
        double expectedBend = moved * expected;
        double bend = moved * change;
        double trust = bend >= LeastBend * expectedBend ? 1 : (1 - LeastBend) * expectedBend / (expectedBend - bend);
        var blended = trust * change + (1 - trust) * expected;
        return curvature
            - expected.OuterProduct(expected) / expectedBend
            + blended.OuterProduct(blended) / (moved * blended);
    }

    /// <summary>The linear limits have constant slopes, which drop out of a difference.</summary>
    private Vector<double> OfLagrangian(Slopes slopes, QuadraticStep step)
    {
        double priceOfHiding = settings.MaxUnreported is null ? 0 : step.LimitMultipliers[^1];
        return slopes.Error + step.Multiplier * slopes.MeanLevel + priceOfHiding * slopes.Unreported;
    }

    /// <summary>
    /// The first place along a move, cut shorter at each try, that keeps some of the promise; null if there is none.
    /// </summary>
    private Outcome? Descend(Outcome from, Vector<double> move, double promised)
    {
        const double KeptShare = 1e-3;
        const double Cut = 0.3;
        for (int cuts = 0; cuts < MostCuts; cuts++)
        {
            double length = Math.Pow(Cut, cuts);
            var trial = Admit(VectorOf(from.Levels) + length * move);
            if (trial.Book.Error < from.Book.Error - KeptShare * length * promised)
                return trial;
        }

        return null;
    }

    private Slopes SlopesAt(Outcome here)
    {
        // Solved again as the nudged ones will be, so that what is left unsettled cancels.
        var centre = drivers.Under(here.Levels, near: here).Book;
        var nudged = new Book[here.Levels.Length];
        for (int index = 0; index < nudged.Length; index++)
        {
            double[] levels = [.. here.Levels];
            levels[index] *= 1 + Nudge;
            nudged[index] = drivers.Under(levels, near: here).Book;
        }

        Vector<double> SlopeOf(Func<Book, double> figure) =>
            VectorOf([
                .. nudged.Select((book, index) => (figure(book) - figure(centre)) / (Nudge * here.Levels[index])),
            ]);
        return new Slopes(
            SlopeOf(book => book.Error),
            SlopeOf(book => book.MeanLevel),
            SlopeOf(book => book.UnreportedShare)
        );
    }

    /// <summary>
    /// No level below the one before; the ratio; and last, if there is one, the limit on the hidden share.
    /// </summary>
    private List<StepLimit> LimitsAt(Outcome here, Slopes slopes)
    {
        double[] levels = here.Levels;
        StepLimit AtMost(int index, double multiple, int other)
        {
            var normal = Vector<double>.Build.Dense(levels.Length);
            normal[index] = 1 / multiple;
            normal[other] = -1;
            return new StepLimit(normal, Math.Max(0, levels[other] - levels[index] / multiple));
        }

        var rising = Enumerable.Range(1, levels.Length - 1).Select(index => AtMost(index - 1, multiple: 1, index));
        List<StepLimit> limits = [.. rising, AtMost(levels.Length - 1, MaxRatio, other: 0)];
        if (settings.MaxUnreported is { } most)
            limits.Add(new StepLimit(slopes.Unreported, Math.Max(0, most - here.Book.UnreportedShare)));
        return limits;
    }

    /// <summary>Of three figures, in each level.</summary>
    private sealed record Slopes(Vector<double> Error, Vector<double> MeanLevel, Vector<double> Unreported);
}
