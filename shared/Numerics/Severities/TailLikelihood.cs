using MathNet.Numerics.Optimization;
using MathNet.Numerics.RootFinding;

namespace Ratewright.Numerics;

/// <summary>The generalised Pareto log-likelihood of the excesses over a threshold, for shapes ξ from −1.</summary>
/// <remarks>
/// An exact excess adds its log density, a censored one its log survival, and one that is only seen above some point
/// takes away the log survival there. Below ξ = −1 the likelihood has no maximum. Given τ = ξ / σ, the best ξ is the
/// sum of ln(1 + τy), less that of the truncation points, over the number of exact excesses (after Grimshaw, 1993). So
/// the search has one dimension and can be scanned whole. τ = 0 is the exponential distribution, and the scan includes
/// it.
/// </remarks>
public sealed class TailLikelihood
{
    /// <summary>The uniform distribution.</summary>
    public const double LowestShape = -1;

    // The scan's position is ln(1 + τ × the largest excess). At its lowest, the distribution ends within 1e-11 of that
    // excess.
    private const double LowestPosition = -25;
    private const double HighestPosition = 200;
    private const double ScanStep = 0.5;
    private const double HighestShape = 10;

    // Each is in rising order, and measured from the threshold.
    private readonly double[] _excesses;
    private readonly double[] _censored;
    private readonly double[] _truncations;

    /// <summary>Takes the claims strictly above the threshold.</summary>
    public TailLikelihood(EmpiricalSeverity claims, double threshold)
        : this(new LossSample(claims), threshold) { }

    /// <summary>Takes the losses strictly above the threshold.</summary>
    public TailLikelihood(LossSample losses, double threshold)
    {
        GroundUpLoss[] above = [.. losses.Above(threshold)];
        _excesses = [.. above.Where(loss => !loss.IsCensored).Select(loss => loss.Amount - threshold)];
        _censored = [.. above.Where(loss => loss.IsCensored).Select(loss => loss.Amount - threshold)];
        _truncations = [.. above.Select(loss => loss.SeenAbove - threshold).Where(point => point > 0).Order()];
    }

    /// <summary>Censored ones too.</summary>
    public int Claims => Exact + _censored.Length;

    public double LargestExcess => Math.Max(_excesses[^1], _censored.LastOrDefault());

    /// <summary>The claims that are not censored.</summary>
    internal int Exact => _excesses.Length;

    internal bool AllEqual => _excesses[0] == _excesses[^1];

    /// <summary>The sum of the excesses, each from its own truncation point.</summary>
    private double TotalExcess => _excesses.Sum() + CensoredLessTruncated(excess => excess);

    /// <summary>−∞ where the distribution ends before the largest excess.</summary>
    public double At(double shape, double scale)
    {
        if (shape < LowestShape || shape * LargestExcess < -scale)
            return double.NegativeInfinity;

        double scalePart = -Exact * Math.Log(scale);
        if (shape == 0)
            return scalePart - TotalExcess / scale;
        double ratio = shape / scale;
        double ofExact = shape == LowestShape ? 0 : (1 + 1 / shape) * SumOfLogs(ratio);
        return scalePart - ofExact - CensoredLessTruncated(excess => Log(ratio, excess)) / shape;
    }

    /// <summary>The scale at which the likelihood peaks, for a shape from −1.</summary>
    public double BestScale(double shape)
    {
        // The score is positive at the lowest scale, and not at the highest.
        double Score(double logScale)
        {
            double scale = Math.Exp(logScale);
            double sum = 0;
            foreach (double excess in _excesses)
                sum += excess / (scale + shape * excess);
            double ofOthers = CensoredLessTruncated(excess => excess / (scale + shape * excess));
            return ((1 + shape) * sum + ofOthers) / Exact - 1;
        }

        // Truncated excesses say little of where the distribution starts, so their scale may lie far below them.
        double smallest = _excesses[0] / (_truncations.Length > 0 ? 1e6 : 2);
        double lowest = Math.Log(Math.Max(smallest, -shape * LargestExcess * (1 + 1e-12)));
        if (Score(lowest) <= 0)
            return Math.Exp(lowest);
        double highest = Math.Log(2 * LargestExcess * Claims / Exact);
        Brent.TryFindRoot(Score, lowest, highest, accuracy: 1e-9, maxIterations: 100, out double root);
        return Math.Exp(root);
    }

    /// <summary>The highest of all the peaks, the uniform distribution's corner included.</summary>
    internal Peak Maximise(Calculation calculation)
    {
        var best = new Peak(LowestShape, LargestExcess, At(LowestShape, LargestExcess));
        var before = Profile(LowestPosition);
        var middle = Profile(LowestPosition + ScanStep);
        for (double position = LowestPosition + ScanStep; position < HighestPosition; position += ScanStep)
        {
            calculation.ThrowIfCancelled();
            var after = Profile(position + ScanStep);
            bool isPeak = middle.LogLikelihood > before.LogLikelihood && middle.LogLikelihood > after.LogLikelihood;
            var found = isPeak ? PeakNear(position, calculation) : middle;
            if (found.LogLikelihood > best.LogLikelihood)
                best = found;
            if (middle.Shape > HighestShape)
                break;

            before = middle;
            middle = after;
        }

        return best;
    }

    /// <summary>From the observed information; null where it is not positive definite.</summary>
    internal (double Shape, double Scale)? StandardErrors(double shape, double scale)
    {
        // The information about ξ and ln σ.
        double ofShape = 0;
        double ofScale = 0;
        double ofBoth = 0;
        foreach (double excess in _excesses)
        {
            double scaled = excess / scale;
            double damped = scaled / Math.Pow(1 + shape * scaled, 2);
            ofShape -= scaled * damped + Math.Pow(scaled, 3) * ShapeCurvature(shape * scaled);
            ofScale += (1 + shape) * damped;
            ofBoth += (scaled - 1) * damped;
        }

        void AddSurvival(double excess, int sign)
        {
            double scaled = excess / scale;
            double damped = scaled / Math.Pow(1 + shape * scaled, 2);
            ofShape -= sign * Math.Pow(scaled, 3) * ShapeCurvature(shape * scaled);
            ofScale += sign * damped;
            ofBoth += sign * scaled * damped;
        }

        foreach (double excess in _censored)
            AddSurvival(excess, sign: 1);
        foreach (double point in _truncations)
            AddSurvival(point, sign: -1);

        double determinant = ofShape * ofScale - ofBoth * ofBoth;
        return determinant > 0 ? (Math.Sqrt(ofScale / determinant), scale * Math.Sqrt(ofShape / determinant)) : null;
    }

    /// <summary>(2a / (1 + a) + a² / (1 + a)² − 2 ln(1 + a)) / a³, by its series where the terms cancel.</summary>
    private static double ShapeCurvature(double a)
    {
        if (Math.Abs(a) < 1e-3)
            return -2.0 / 3 + 1.5 * a - 2.4 * a * a;
        double ratio = a / (1 + a);
        return (2 * ratio + ratio * ratio - 2 * Logarithm.OnePlus(a)) / (a * a * a);
    }

    private Peak PeakNear(double position, Calculation calculation)
    {
        calculation.Iterate();
        var depth = ObjectiveFunction.ScalarValue(trial => -Profile(trial).LogLikelihood);
        var lowest = GoldenSectionMinimizer.Minimum(depth, position - ScanStep, position + ScanStep, xTolerance: 1e-9);
        return Profile(lowest.MinimizingPoint);
    }

    /// <summary>The best distribution at one position of the scan.</summary>
    private Peak Profile(double position)
    {
        double ratio = Exponential.MinusOne(position) / LargestExcess;
        double ofOthers = CensoredLessTruncated(excess => Log(ratio, excess));
        double shape = Math.Max(LowestShape, (SumOfLogs(ratio) + ofOthers) / Exact);
        double scale = shape == 0 ? TotalExcess / Exact : shape / ratio;
        return new Peak(shape, scale, -Exact * (Math.Log(scale) + 1 + shape) + ofOthers);
    }

    /// <summary>ln(1 + τy).</summary>
    private static double Log(double ratio, double excess) => Logarithm.OnePlus(Math.Max(-1, ratio * excess));

    private double CensoredLessTruncated(Func<double, double> term) => _censored.Sum(term) - _truncations.Sum(term);

    private double SumOfLogs(double ratio)
    {
        double sum = 0;
        foreach (double excess in _excesses)
            sum += Log(ratio, excess);
        return sum;
    }

    internal readonly record struct Peak(double Shape, double Scale, double LogLikelihood);
}
