using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Ratewright.Numerics;

/// <summary>A law known by its partial moments E[X^k; X &gt; x] for k = 0, 1, 2.</summary>
public abstract class SmoothSeverity : Severity
{
    public override double Survival(double amount) => Above(0, amount);

    public override double Layer(double attachment, double top)
    {
        // A thin layer would lose its digits in the difference; two-point Gauss is then exact to rounding.
        double width = top - attachment;
        if (width < 1e-4 * attachment)
            return width
                / 2
                * (
                    Survival(attachment + width * 0.21132486540518713)
                    + Survival(attachment + width * 0.7886751345948129)
                );
        return Math.Max(0, Excess(attachment) - Excess(top));
    }

    public override double SquaredExcess(double attachment) =>
        Math.Max(
            0,
            Above(2, attachment)
                - 2 * attachment * Above(1, attachment)
                + attachment * attachment * Above(0, attachment)
        );

    /// <summary>E[X^power; X &gt; amount].</summary>
    protected abstract double Above(int power, double amount);

    private double Excess(double amount) =>
        double.IsInfinity(amount) ? 0 : Above(1, amount) - amount * Above(0, amount);
}

/// <summary>ln X is normal with mean μ and standard deviation σ.</summary>
public sealed class LognormalSeverity(double mu, double sigma) : SmoothSeverity
{
    public double Mu { get; } =
        Math.Abs(mu) <= 100
            ? mu
            : throw new InputException("mu", $"is the mean of the logarithm, so {mu} cannot be meant");

    public double Sigma { get; } =
        Require.Positive(sigma, "sigma") <= 10
            ? sigma
            : throw new InputException("sigma", $"is the spread of the logarithm, so {sigma} cannot be meant");

    public override double InverseSurvival(double probability) =>
        Math.Exp(Mu + Sigma * Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * probability));

    protected override double Above(int power, double amount) =>
        Math.Exp(power * (Mu + power * Sigma * Sigma / 2))
        / 2
        * SpecialFunctions.Erfc(((Math.Log(Math.Max(0, amount)) - Mu) / Sigma - power * Sigma) / Constants.Sqrt2);
}

/// <summary>A gamma law by its shape and mean.</summary>
public sealed class GammaSeverity(double shape, double mean) : SmoothSeverity
{
    private readonly double _scale = Require.Positive(mean, "mean") / Require.Positive(shape, "shape");

    public double Shape { get; } = shape;

    // Math.NET inverts the lower tail, which cannot tell remote probabilities apart.
    public override double InverseSurvival(double probability) =>
        probability > 1e-9 ? _scale * SpecialFunctions.GammaLowerRegularizedInv(Shape, 1 - probability)
        : probability > 0
            ? _scale
                * Brent.FindRoot(
                    x => Math.Log(Math.Max(Survival(_scale * x), double.Epsilon) / Math.Max(probability, 1e-300)),
                    0,
                    2_000 + 10 * Shape,
                    1e-6,
                    500
                )
        : double.PositiveInfinity;

    protected override double Above(int power, double amount) =>
        (
            power == 0 ? 1
            : power == 1 ? Shape * _scale
            : Shape * (Shape + 1) * _scale * _scale
        )
        * (
            amount <= 0 ? 1
            : double.IsInfinity(amount) ? 0
            : SpecialFunctions.GammaUpperRegularized(Shape + power, amount / _scale)
        );
}
