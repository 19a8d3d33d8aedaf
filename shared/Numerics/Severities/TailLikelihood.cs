using MathNet.Numerics;
using MathNet.Numerics.Optimization;
using MathNet.Numerics.RootFinding;

namespace Ratewright.Numerics;

/// <summary>The generalised Pareto log-likelihood of the excesses over a threshold, for shapes ξ from −1.</summary>
/// <remarks>
/// Below ξ = −1 the likelihood has no maximum. Given τ = ξ / σ, the best ξ is the mean of ln(1 + τy) (Grimshaw, 1993),
/// so the search has one dimension and can be scanned whole. τ = 0 is the exponential law, and the scan includes it.
/// </remarks>
public sealed class TailLikelihood
{
    /// <summary>The uniform law.</summary>
    public const double LowestShape = -1;

    // The scan's position is ln(1 + τ × the largest excess). At its lowest, the law ends within 1e-11 of that excess.
    private const double LowestPosition = -25;
    private const double HighestPosition = 200;
    private const double ScanStep = 0.5;
    private const double HighestShape = 10;

    private readonly double[] _excesses;

    /// <summary>Takes the claims strictly above the threshold.</summary>
    public TailLikelihood(EmpiricalSeverity claims, double threshold) =>
        _excesses = [.. claims.Amounts.Skip(claims.CountUpTo(threshold)).Select(amount => amount - threshold)];

    public int Claims => _excesses.Length;

    public double LargestExcess => _excesses[^1];

    internal bool AllEqual => _excesses[0] == LargestExcess;

    /// <summary>−∞ where the law ends before the largest excess.</summary>
    public double At(double shape, double scale)
    {
        if (shape < LowestShape || shape * LargestExcess < -scale)
            return double.NegativeInfinity;

        double scalePart = -Claims * Math.Log(scale);
        return shape switch
        {
            LowestShape => scalePart,
            0 => scalePart - _excesses.Sum() / scale,
            _ => scalePart - (1 + 1 / shape) * SumOfLogs(shape / scale),
        };
    }

    /// <summary>The scale at which the likelihood peaks, for a shape from −1.</summary>
    public double BestScale(double shape)
    {
        // The score falls as the scale rises. It is positive at the lowest scale, and not at the largest excess.
        double Score(double logScale)
        {
            double scale = Math.Exp(logScale);
            double sum = 0;
            foreach (double excess in _excesses)
                sum += excess / (scale + shape * excess);
            return (1 + shape) * sum / Claims - 1;
        }

        double lowest = Math.Log(Math.Max(_excesses[0] / 2, -shape * LargestExcess * (1 + 1e-12)));
        if (Score(lowest) <= 0)
            return Math.Exp(lowest);
        Brent.TryFindRoot(
            Score,
            lowest,
            Math.Log(2 * LargestExcess),
            accuracy: 1e-9,
            maxIterations: 100,
            out double root
        );
        return Math.Exp(root);
    }

    /// <summary>The highest of all the peaks, the uniform law's corner included.</summary>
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

        double determinant = ofShape * ofScale - ofBoth * ofBoth;
        return determinant > 0 ? (Math.Sqrt(ofScale / determinant), scale * Math.Sqrt(ofShape / determinant)) : null;
    }

    /// <summary>(2a / (1 + a) + a² / (1 + a)² − 2 ln(1 + a)) / a³, by its series where the terms cancel.</summary>
    private static double ShapeCurvature(double a)
    {
        if (Math.Abs(a) < 1e-3)
            return -2.0 / 3 + 1.5 * a - 2.4 * a * a;
        double ratio = a / (1 + a);
        return (2 * ratio + ratio * ratio - 2 * SpecialFunctions.Log1p(a)) / (a * a * a);
    }

    private Peak PeakNear(double position, Calculation calculation)
    {
        calculation.Iterate();
        var depth = ObjectiveFunction.ScalarValue(trial => -Profile(trial).LogLikelihood);
        var lowest = GoldenSectionMinimizer.Minimum(depth, position - ScanStep, position + ScanStep, xTolerance: 1e-9);
        return Profile(lowest.MinimizingPoint);
    }

    /// <summary>The best law at one position of the scan.</summary>
    private Peak Profile(double position)
    {
        double ratio = Exponential.MinusOne(position) / LargestExcess;
        double shape = Math.Max(LowestShape, SumOfLogs(ratio) / Claims);
        double scale = shape == 0 ? _excesses.Average() : shape / ratio;
        return new Peak(shape, scale, -Claims * (Math.Log(scale) + 1 + shape));
    }

    private double SumOfLogs(double ratio)
    {
        double sum = 0;
        foreach (double excess in _excesses)
            sum += SpecialFunctions.Log1p(Math.Max(-1, ratio * excess));
        return sum;
    }

    internal readonly record struct Peak(double Shape, double Scale, double LogLikelihood);
}
