using MathNet.Numerics.RootFinding;

namespace Ratewright.Reinsurance.Engine;

/// <summary>A tail on the rim of the confidence region.</summary>
/// <param name="CountDeviance">What the tail leaves of the region's deviance, for the number of claims to use.</param>
internal sealed record RimPoint(GeneralisedParetoSeverity Law, double CountDeviance);

/// <summary>
/// The models that the claims do not reject: those whose deviance from the fit is at most χ²(1) at 95%.
/// </summary>
/// <remarks>
/// The extremes of a price over this region are its profile-likelihood interval. A price rises with the scale and with
/// the count, so its highest value is on the rim where both are high, and its lowest where both are low. Each of those
/// two parts is laid out as a table: a row is a shape, and a column shares the deviance that is left between the scale
/// and the count.
/// </remarks>
internal sealed class TailRegion
{
    public const double Level = 0.95;
    public const int Rows = 33;
    public const int Columns = 9;

    private const double Deviance = 3.841458820694124;
    private const double RootAccuracy = 1e-6;

    private readonly TailFit _fit;
    private readonly TailLikelihood _likelihood;

    public TailRegion(LossSample claims, TailFit fit, Calculation calculation)
    {
        _fit = fit;
        _likelihood = new TailLikelihood(claims, fit.Law.Threshold);
        double lowestShape = LastShape(-1);
        double highestShape = LastShape(1);
        calculation.For(Rows, row =>
        {
            // Evenly spaced round a circle, so that the rows crowd where the rim turns.
            double position = -Math.Cos(Math.PI * row / (Rows - 1));
            double end = position < 0 ? lowestShape : highestShape;
            FillRow(row, double.Lerp(fit.Law.Shape, end, Math.Abs(position)));
        });
    }

    /// <summary>The part of the rim on which prices are lowest.</summary>
    public RimPoint[,] Low { get; } = new RimPoint[Rows, Columns];

    /// <summary>The part on which they are highest.</summary>
    public RimPoint[,] High { get; } = new RimPoint[Rows, Columns];

    /// <summary>The multiple of an observed Poisson count that has this deviance from it.</summary>
    /// <param name="side">1 for the higher of the two, and −1 for the lower.</param>
    public static double CountFactor(double claims, double deviance, int side)
    {
        double Beyond(double logFactor) => 2 * claims * (Exponential.MinusOne(logFactor) - logFactor) - deviance;
        return deviance > 0 && double.IsFinite(claims)
            ? Math.Exp(Crossing(Beyond, 0, side / Math.Sqrt(1 + claims)))
            : 1;
    }

    /// <summary>
    /// Where a function that is not above zero at the start rises through it, searching in ever longer strides.
    /// </summary>
    private static double Crossing(Func<double, double> function, double start, double stride)
    {
        const double Steep = 1e6;
        if (function(start) >= 0)
            return start;

        double inside = start;
        while (function(inside + stride) < 0)
        {
            inside += stride;
            stride *= 2;
        }

        double low = Math.Min(inside, inside + stride);
        double high = Math.Max(inside, inside + stride);
        if (Brent.TryFindRoot(x => Math.Min(Steep, function(x)), low, high, RootAccuracy, 40, out double root))
            return root;

        // The function jumps where the distribution's end passes the largest claim.
        for (double outside = inside + stride; Math.Abs(outside - inside) > 1e-12; )
        {
            double middle = (inside + outside) / 2;
            if (function(middle) < 0)
                inside = middle;
            else
                outside = middle;
        }

        return inside;
    }

    private double DevianceAt(double shape, double scale) => 2 * (_fit.LogLikelihood - _likelihood.At(shape, scale));

    /// <summary>The lowest or the highest shape in the region.</summary>
    private double LastShape(int side)
    {
        double Beyond(double shape) =>
            shape < TailLikelihood.LowestShape
                ? double.PositiveInfinity
                : DevianceAt(shape, _likelihood.BestScale(shape)) - Deviance;
        return Math.Max(TailLikelihood.LowestShape, Crossing(Beyond, _fit.Law.Shape, side / Math.Sqrt(_fit.Claims)));
    }

    private void FillRow(int row, double shape)
    {
        double bestScale = _likelihood.BestScale(shape);
        double ScaleAt(double logFactor) => bestScale * Math.Exp(logFactor);
        double Beyond(double logFactor) => DevianceAt(shape, ScaleAt(logFactor)) - Deviance;

        foreach (var (rim, side) in new[] { (Low, -1), (High, 1) })
        {
            double furthest = Crossing(Beyond, 0, 2.0 * side / Math.Sqrt(_fit.Claims));
            for (int column = 0; column < Columns; column++)
            {
                double logFactor = furthest * Math.Sin(Math.PI / 2 * column / (Columns - 1));
                var law = new GeneralisedParetoSeverity(shape, ScaleAt(logFactor), _fit.Law.Threshold);
                rim[row, column] = new RimPoint(law, CountDeviance: Math.Max(0, -Beyond(logFactor)));
            }
        }
    }
}
