namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A penalty's strength, with what the table then adds to the log marginal likelihood of a flat one.</summary>
internal readonly record struct Tuning(Strength Strength, double Evidence);

/// <summary>
/// Finds the strength and shape of a penalty under which the data are most likely. No rows are held out.
/// </summary>
internal sealed class PenaltyTuner : IEvidenceByVariance
{
    // Variances are searched on the log scale, from one that the data cannot see to one beyond any real effect.
    private const double LeastSignal = 0.01;
    private const double LargestVariance = 20;
    private const double CoarseStep = 2;
    private const double FineStep = 1;

    // Below this evidence, the last strength is no guide to where the peak is.
    private const double FaintEvidence = 0.1;

    private readonly IPenalty _penalty;
    private readonly Func<Strength, IPosterior> _posteriorAt;
    private readonly double[] _information;
    private readonly double[] _pull;
    private readonly Func<double[], double>? _exactGain;
    private readonly double _lowest;
    private readonly double _highest;

    /// <param name="information">By cell.</param>
    /// <param name="pull">By cell, and summing to 0: that of effects measured from their common level.</param>
    /// <param name="exactGain">
    /// What some effects add to the log-likelihood of a flat table. Without it, the quadratic model is trusted.
    /// </param>
    public PenaltyTuner(IPenalty penalty, double[] information, double[] pull, Func<double[], double>? exactGain)
    {
        _information = information;
        _exactGain = exactGain;
        _penalty = penalty;
        _posteriorAt = penalty.Given(information);
        _pull = pull;
        _highest = Math.Log(LargestVariance);
        _lowest = Math.Min(_highest - CoarseStep, Math.Log(LeastSignal / information.Sum()));
    }

    /// <summary>The same table, approximated around other effects. Each strength takes the better evidence.</summary>
    public PenaltyTuner? Other { get; init; }

    /// <param name="last">Where to start, if the table was tuned before.</param>
    /// <returns>By shape, the best strength.</returns>
    public Tuning[] Search(Tuning? last)
    {
        double start = last is { Evidence: > FaintEvidence } known ? Math.Log(known.Strength.Variance) : Scan();
        return [.. Enumerable.Range(0, _penalty.Shapes).Select(shape => Climb(start, shape))];
    }

    /// <summary>The evidence at one variance, with every shape as likely as another.</summary>
    public double EvidenceAt(double logVariance) =>
        Evidences.OfAny([.. Enumerable.Range(0, _penalty.Shapes).Select(shape => At(logVariance, shape).Evidence)]);

    private Tuning At(Strength strength)
    {
        var posterior = _posteriorAt(strength);
        double[] best = posterior.Best(_pull);
        if (_exactGain is null)
            return new Tuning(strength, Vectors.Dot(_pull, best) / 2 - posterior.Complexity);

        // At the best effects, the penalty's slope is what the data's information leaves of their pull.
        double penalty = 0;
        for (int cell = 0; cell < best.Length; cell++)
            penalty += best[cell] * (_pull[cell] - _information[cell] * best[cell]) / 2;
        return new Tuning(strength, _exactGain(best) - penalty - posterior.Complexity);
    }

    private Tuning At(double logVariance, int shape)
    {
        var own = At(new Strength(Math.Exp(logVariance), shape));
        return Other?.At(own.Strength) is { } other && other.Evidence > own.Evidence ? other : own;
    }

    /// <summary>The best of a coarse grid. A single thin level can raise a peak far from the others.</summary>
    private double Scan()
    {
        int points = (int)((_highest - _lowest) / CoarseStep) + 1;
        return Enumerable
            .Range(0, points)
            .Select(i => _lowest + i * CoarseStep)
            .MaxBy(logVariance => At(logVariance, 0).Evidence);
    }

    /// <summary>Walks uphill, and then takes the top of the parabola through the last three points.</summary>
    private Tuning Climb(double start, int shape)
    {
        double here = start;
        double step = FineStep;
        var middle = At(here, shape);
        var ahead = At(here + step, shape);
        var behind = At(here - step, shape);
        if (behind.Evidence > ahead.Evidence)
        {
            step = -step;
            (ahead, behind) = (behind, ahead);
        }

        while (ahead.Evidence > middle.Evidence)
        {
            here += step;
            if (here <= _lowest || here >= _highest)
                return At(Math.Clamp(here, _lowest, _highest), shape);
            behind = middle;
            middle = ahead;
            ahead = At(here + step, shape);
        }

        double bend = 2 * middle.Evidence - ahead.Evidence - behind.Evidence;
        double shift = bend > 0 ? (ahead.Evidence - behind.Evidence) / (2 * bend) : 0;
        var top = At(here + shift * step, shape);
        return top.Evidence > middle.Evidence ? top : middle;
    }
}
