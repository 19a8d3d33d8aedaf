namespace Ratewright.Numerics;

/// <summary>P(X &gt; x) = (1 + ξ (x − threshold) / σ)^(−1/ξ) above the threshold; exponential at ξ = 0.</summary>
public sealed class GeneralisedParetoSeverity(double shape, double scale, double threshold) : Severity
{
    /// <summary>ξ. The variance is infinite from 0.5, and the mean from 1.</summary>
    public double Shape { get; } = Require.Finite(shape, "shape");

    /// <summary>σ.</summary>
    public double Scale { get; } = Require.Positive(scale, "scale");

    public double Threshold { get; } = Require.NotNegative(threshold, "threshold");

    /// <summary>The single-parameter Pareto distribution, P(X &gt; x) = (minimum / x)^alpha.</summary>
    public static GeneralisedParetoSeverity Pareto(double alpha, double minimum) =>
        new(1 / Require.Positive(alpha, "alpha"), Require.Positive(minimum, "minimum") / alpha, minimum);

    public override double Survival(double amount) =>
        amount <= Threshold ? 1 : Math.Exp(-Hazard(amount - Threshold, Scale));

    // Excesses over any point are generalised Pareto again, which keeps thin, remote layers accurate.
    public override double Layer(double attachment, double top)
    {
        double belowThreshold = Math.Max(0, Math.Min(top, Threshold) - attachment);
        double from = Math.Max(attachment, Threshold);
        double reached = Survival(from);
        if (top <= from || reached == 0)
            return belowThreshold;

        double scale = ScaleAbove(from);
        return belowThreshold + reached * scale * LimitedMeanAtUnitScale(Hazard(top - from, scale));
    }

    public override double SquaredExcess(double attachment)
    {
        if (Shape >= 0.5)
            return double.PositiveInfinity;

        double from = Math.Max(attachment, Threshold);
        double belowThreshold = from - attachment;
        double scale = ScaleAbove(from);
        double meanExcess = scale / (1 - Shape);
        double meanSquaredExcess = 2 * meanExcess * scale / (1 - 2 * Shape);
        return Survival(from) * (belowThreshold * belowThreshold + 2 * belowThreshold * meanExcess + meanSquaredExcess);
    }

    public override double InverseSurvival(double probability)
    {
        double hazard = -Math.Log(probability);
        double excessAtUnitScale = Shape == 0 ? hazard : Exponential.MinusOne(Shape * hazard) / Shape;
        return Threshold + Scale * excessAtUnitScale;
    }

    /// <summary>The scale of the excesses over an amount. Their shape is ξ still.</summary>
    private double ScaleAbove(double amount) => Scale + Shape * (amount - Threshold);

    /// <summary>−ln P(an excess of this scale is larger).</summary>
    private double Hazard(double excess, double scale)
    {
        bool isPastTheEnd = double.IsInfinity(excess) || Shape * excess / scale <= -1;
        if (isPastTheEnd)
            return double.PositiveInfinity;
        return Shape == 0 ? excess / scale : Logarithm.OnePlus(Shape * excess / scale) / Shape;
    }

    /// <summary>The mean of an excess of scale 1, limited at the amount that has this hazard.</summary>
    private double LimitedMeanAtUnitScale(double hazard)
    {
        if (Shape == 1)
            return hazard;
        if (double.IsInfinity(hazard))
            return Shape < 1 ? 1 / (1 - Shape) : double.PositiveInfinity;
        return Exponential.MinusOne((Shape - 1) * hazard) / (Shape - 1);
    }
}
