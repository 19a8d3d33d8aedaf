using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace Ratewright.Numerics;

/// <summary>A distribution known by its partial moments E[X^k; X &gt; x] for k = 0, 1, 2.</summary>
public abstract class SmoothSeverity : Severity
{
    // A layer thinner than this share of its attachment would lose its digits as a difference of two excesses.
    private const double ThinLayer = 1e-4;

    // Two-point Gauss quadrature on (0, 1) reads at 1/2 ∓ 1/√12.
    private const double LowerGaussPoint = 0.21132486540518713;
    private const double UpperGaussPoint = 1 - LowerGaussPoint;

    public override double Survival(double amount) => Above(0, amount);

    public override double Layer(double attachment, double top)
    {
        double width = top - attachment;
        bool isThin = width < ThinLayer * attachment;
        if (!isThin)
        {
            // Of two equal differences, take the one of smaller numbers.
            bool isBelowMean = top < Above(1, 0);
            return Math.Max(0, isBelowMean ? Limited(top) - Limited(attachment) : Excess(attachment) - Excess(top));
        }

        double lower = Survival(attachment + width * LowerGaussPoint);
        double upper = Survival(attachment + width * UpperGaussPoint);
        return width / 2 * (lower + upper);
    }

    public override double SquaredExcess(double attachment)
    {
        double chance = Above(0, attachment);
        double first = Above(1, attachment);
        double second = Above(2, attachment);
        return Math.Max(0, second - 2 * attachment * first + attachment * attachment * chance);
    }

    /// <summary>E[X^power; X &gt; amount].</summary>
    protected abstract double Above(int power, double amount);

    /// <summary>E[X; X ≤ amount].</summary>
    private protected virtual double MeanUpTo(double amount) => Above(1, 0) - Above(1, amount);

    private double Limited(double amount) => amount <= 0 ? amount : MeanUpTo(amount) + amount * Above(0, amount);

    private double Excess(double amount) =>
        double.IsInfinity(amount) ? 0 : Above(1, amount) - amount * Above(0, amount);
}

/// <summary>ln X is normal with mean μ and standard deviation σ.</summary>
public sealed class LognormalSeverity(double mu, double sigma) : SmoothSeverity
{
    // Beyond these, a parameter must be that of the amount itself.
    private const double LargestMu = 100;
    private const double LargestSigma = 10;

    public double Mu { get; } =
        Math.Abs(mu) <= LargestMu
            ? mu
            : throw new InputException("mu", $"must be the mean of the amount's logarithm, such as 7, not {mu}");

    public double Sigma { get; } =
        Require.Positive(sigma, "sigma") <= LargestSigma
            ? sigma
            : throw new InputException(
                "sigma",
                $"must be the standard deviation of the amount's logarithm, such as 1.2, not {sigma}"
            );

    public override double InverseSurvival(double probability) =>
        Math.Exp(Mu + Sigma * Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * probability));

    protected override double Above(int power, double amount)
    {
        double wholeMoment = Math.Exp(power * (Mu + power * Sigma * Sigma / 2));
        double standardised = (Math.Log(Math.Max(0, amount)) - Mu) / Sigma - power * Sigma;
        return wholeMoment / 2 * SpecialFunctions.Erfc(standardised / Constants.Sqrt2);
    }

    private protected override double MeanUpTo(double amount)
    {
        double standardised = (Math.Log(amount) - Mu) / Sigma - Sigma;
        return Above(1, 0) / 2 * SpecialFunctions.Erfc(-standardised / Constants.Sqrt2);
    }
}

/// <summary>A gamma distribution by its shape and mean.</summary>
public sealed class GammaSeverity(double shape, double mean) : SmoothSeverity
{
    // Math.NET inverts the lower tail, which cannot tell chances below this apart.
    private const double RemoteChance = 1e-9;

    private readonly double _scale = Require.Positive(mean, "mean") / Require.Positive(shape, "shape");

    public double Shape { get; } = shape;

    public override double InverseSurvival(double probability)
    {
        if (probability > RemoteChance)
            return _scale * SpecialFunctions.GammaLowerRegularizedInv(Shape, 1 - probability);
        if (probability <= 0)
            return double.PositiveInfinity;

        double wanted = Math.Max(probability, 1e-300);
        double LogMiss(double scales) => Math.Log(Math.Max(Survival(_scale * scales), double.Epsilon) / wanted);
        double beyondAnyChance = 2_000 + 10 * Shape;
        return _scale * Brent.FindRoot(LogMiss, 0, beyondAnyChance, accuracy: 1e-6, maxIterations: 500);
    }

    protected override double Above(int power, double amount)
    {
        double wholeMoment = power switch
        {
            0 => 1,
            1 => Shape * _scale,
            _ => Shape * (Shape + 1) * _scale * _scale,
        };
        if (amount <= 0)
            return wholeMoment;
        if (double.IsInfinity(amount))
            return 0;
        return wholeMoment * SpecialFunctions.GammaUpperRegularized(Shape + power, amount / _scale);
    }
}
