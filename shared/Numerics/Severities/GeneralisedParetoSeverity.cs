using MathNet.Numerics;

namespace Ratewright.Numerics;

/// <summary>P(X &gt; x) = (1 + ξ (x − threshold) / σ)^(−1/ξ) above the threshold; exponential at ξ = 0.</summary>
public sealed class GeneralisedParetoSeverity(double shape, double scale, double threshold) : Severity
{
    /// <summary>ξ. The variance is infinite from 0.5, and the mean from 1.</summary>
    public double Shape { get; } = Require.Finite(shape, "shape");

    /// <summary>σ.</summary>
    public double Scale { get; } = Require.Positive(scale, "scale");

    public double Threshold { get; } = Require.NotNegative(threshold, "threshold");

    /// <summary>The single-parameter Pareto law, P(X &gt; x) = (minimum / x)^alpha.</summary>
    public static GeneralisedParetoSeverity Pareto(double alpha, double minimum) =>
        new(1 / Require.Positive(alpha, "alpha"), Require.Positive(minimum, "minimum") / alpha, minimum);

    public override double Survival(double amount) =>
        amount <= Threshold ? 1 : Math.Exp(-Hazard(amount - Threshold, Scale));

    // Excesses over any point are generalised Pareto again, which keeps thin, remote layers accurate.
    public override double Layer(double attachment, double top)
    {
        double certain = Math.Max(0, Math.Min(top, Threshold) - attachment),
            from = Math.Max(attachment, Threshold),
            reached = Survival(from);
        if (top <= from || reached == 0)
            return certain;
        double local = Scale + Shape * (from - Threshold),
            hazard = Hazard(top - from, local);
        return certain
            + reached
                * local
                * (
                    Shape == 1 ? hazard
                    : double.IsInfinity(hazard)
                        ? Shape < 1 ? 1 / (1 - Shape)
                            : double.PositiveInfinity
                    : Exponential.MinusOne((Shape - 1) * hazard) / (Shape - 1)
                );
    }

    public override double SquaredExcess(double attachment)
    {
        if (Shape >= 0.5)
            return double.PositiveInfinity;
        double from = Math.Max(attachment, Threshold),
            certain = from - attachment,
            local = Scale + Shape * (from - Threshold);
        return Survival(from) * (certain * certain + 2 * local / (1 - Shape) * (certain + local / (1 - 2 * Shape)));
    }

    public override double InverseSurvival(double probability) =>
        Threshold
        + Scale * (Shape == 0 ? -Math.Log(probability) : Exponential.MinusOne(-Shape * Math.Log(probability)) / Shape);

    private double Hazard(double excess, double local) =>
        double.IsInfinity(excess) || Shape * excess / local <= -1 ? double.PositiveInfinity
        : Shape == 0 ? excess / local
        : SpecialFunctions.Log1p(Shape * excess / local) / Shape;
}
