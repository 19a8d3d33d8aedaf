using MathNet.Numerics;

namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <summary>
/// A distribution of the size X of a loss, computed in logarithms so that its far tail keeps its digits.
/// </summary>
internal abstract class SizeLaw
{
    // The integral of the survival function runs over pieces of this width in ln x, each to this relative error.
    private const double PieceWidth = 0.5;
    private const double Accuracy = 1e-11;

    /// <summary>As they are reported, by name.</summary>
    public abstract (string Name, double Value)[] Parameters { get; }

    /// <summary>E X; infinite for a heavy enough tail.</summary>
    public abstract double Mean { get; }

    /// <summary>The log density of ln X.</summary>
    public abstract double LogDensityOfLog(double logAmount);

    /// <summary>ln P(X &gt; amount).</summary>
    public abstract double LogSurvival(double logAmount);

    /// <summary>
    /// E min(X, to) − E min(X, from): the integral of the survival function. The top may be infinite.
    /// </summary>
    public double Layer(double from, double to)
    {
        if (double.IsInfinity(to))
            return Math.Max(0, Mean - Layer(0, from));

        // From the top down, until what is left can add nothing, even if every loss passed it.
        double Height(double logAmount) => Math.Exp(logAmount + LogSurvival(logAmount));
        double bottom = Math.Log(from);
        double sum = 0;
        for (double top = Math.Log(to); top > bottom && Math.Exp(top) > Accuracy * sum; top -= PieceWidth)
            sum += Integrate.GaussKronrod(Height, Math.Max(bottom, top - PieceWidth), top, Accuracy);
        return sum;
    }
}

/// <summary>ln X is normal with mean μ and standard deviation σ.</summary>
internal sealed class LognormalLaw(double mu, double sigma) : SizeLaw
{
    // Beyond so many standard deviations, the error function underflows.
    private const double FarTail = 30;

    private readonly double _logSigma = Math.Log(sigma);

    public override (string Name, double Value)[] Parameters => [("mu", mu), ("sigma", sigma)];

    public override double Mean => Math.Exp(mu + sigma * sigma / 2);

    public override double LogDensityOfLog(double logAmount) => LogNormalDensity((logAmount - mu) / sigma) - _logSigma;

    public override double LogSurvival(double logAmount)
    {
        double z = (logAmount - mu) / sigma;
        if (z < FarTail)
            return Math.Log(SpecialFunctions.Erfc(z / Constants.Sqrt2) / 2);

        // Laplace's continued fraction for the hazard.
        double hazard = z + 1 / (z + 2 / (z + 3 / (z + 4 / (z + 5 / z))));
        return LogNormalDensity(z) - Math.Log(hazard);
    }

    private static double LogNormalDensity(double z) => -z * z / 2 - Constants.LogSqrt2Pi;
}

/// <summary>The density is proportional to x^(shape − 1) exp(−x / scale).</summary>
internal sealed class GammaLaw(double shape, double logScale) : SizeLaw
{
    // From this shape on, ln Γ comes from Stirling's series, since its terms would cancel.
    private const double LargeShape = 1e3;

    // Beyond these shapes, the incomplete gamma function is slow or loses its digits.
    private const double HugeShape = 1e6;
    private const double TinyShape = 1e-4;
    private const double LeastComputable = 1e-280;

    private static readonly LognormalLaw StandardNormal = new(mu: 0, sigma: 1);

    private readonly double _logMean = logScale + Math.Log(shape);

    // ln(shape^shape exp(−shape) / Γ(shape)).
    private readonly double _logDensityAtMean =
        shape < LargeShape
            ? shape * Math.Log(shape) - shape - SpecialFunctions.GammaLn(shape)
            : Math.Log(shape) / 2 - Constants.LogSqrt2Pi - 1 / (12 * shape) + 1 / (360 * Math.Pow(shape, 3));

    public override (string Name, double Value)[] Parameters => [("shape", shape), ("scale", Math.Exp(logScale))];

    public override double Mean => Math.Exp(_logMean);

    public override double LogDensityOfLog(double logAmount)
    {
        double fromMean = logAmount - _logMean;
        return _logDensityAtMean + shape * (fromMean - Exponential.MinusOne(fromMean));
    }

    public override double LogSurvival(double logAmount)
    {
        if (shape > HugeShape)
        {
            // Wilson and Hilferty: the cube root is normal.
            double score = (Exponential.MinusOne((logAmount - _logMean) / 3) + 1 / (9 * shape)) * 3 * Math.Sqrt(shape);
            return StandardNormal.LogSurvival(score);
        }

        double scales = Math.Exp(logAmount - logScale);
        if (double.IsInfinity(scales))
            return double.NegativeInfinity;
        bool wouldCancel = shape < TinyShape && scales <= 1;
        double survival = wouldCancel
            ? SurvivalNearZero(scales)
            : SpecialFunctions.GammaUpperRegularized(shape, scales);
        if (survival > LeastComputable)
            return Math.Log(survival);

        // The first terms of Legendre's continued fraction.
        double beyond = scales - shape;
        double hazard = beyond + 1 + (shape - 1) / (beyond + 3 + 2 * (shape - 2) / (beyond + 5));
        return LogDensityOfLog(logAmount) - Math.Log(hazard);
    }

    /// <summary>1 − x^a / Γ(1 + a) × (1 + a Σ (−x)^n / (n! (a + n))), with the two ones taken out by hand.</summary>
    private double SurvivalNearZero(double scales)
    {
        const int Terms = 20;
        const double ZetaOfThree = 1.2020569031595942;
        double logGamma =
            shape * (shape * (Math.PI * Math.PI / 12 - shape * ZetaOfThree / 3) - Constants.EulerMascheroni);
        double logLead = shape * Math.Log(scales) - logGamma;
        double series = 0;
        double power = 1;
        for (int n = 1; n <= Terms; n++)
        {
            power *= -scales / n;
            series += power / (shape + n);
        }

        return -Exponential.MinusOne(logLead) - Math.Exp(logLead) * shape * series;
    }
}

/// <summary>P(X &gt; x) = exp(−(x / scale)^shape).</summary>
internal sealed class WeibullLaw(double shape, double logScale) : SizeLaw
{
    private readonly double _logShape = Math.Log(shape);

    public override (string Name, double Value)[] Parameters => [("shape", shape), ("scale", Math.Exp(logScale))];

    public override double Mean => Math.Exp(logScale + SpecialFunctions.GammaLn(1 + 1 / shape));

    public override double LogDensityOfLog(double logAmount)
    {
        double z = shape * (logAmount - logScale);
        return _logShape + z - Math.Exp(z);
    }

    public override double LogSurvival(double logAmount) => -Math.Exp(shape * (logAmount - logScale));
}

/// <summary>P(X &gt; x) = (1 + (x / scale)^power)^−shape: Burr's type XII.</summary>
internal class BurrLaw(double shape, double power, double logScale) : SizeLaw
{
    // From this shape on, a ratio of two gamma functions comes from its series, since their logarithms would cancel.
    private const double LargeShape = 1e6;

    private readonly double _logOfBoth = Math.Log(shape * power);

    public override (string Name, double Value)[] Parameters =>
        [("shape", shape), ("power", power), ("scale", Math.Exp(logScale))];

    /// <summary>scale × Γ(1 + 1 / power) Γ(shape − 1 / power) / Γ(shape).</summary>
    public override double Mean
    {
        get
        {
            double root = 1 / power;
            if (shape <= root)
                return double.PositiveInfinity;
            double logRatio =
                shape < LargeShape
                    ? SpecialFunctions.GammaLn(shape - root) - SpecialFunctions.GammaLn(shape)
                    : -root * Math.Log(shape - (root + 1) / 2);
            return Math.Exp(logScale + SpecialFunctions.GammaLn(1 + root) + logRatio);
        }
    }

    public override double LogDensityOfLog(double logAmount)
    {
        double z = power * (logAmount - logScale);
        double remainder = Logarithm.OnePlus(Math.Exp(-Math.Abs(z)));
        return _logOfBoth + (z < 0 ? z : -shape * z) - (shape + 1) * remainder;
    }

    public override double LogSurvival(double logAmount)
    {
        double z = power * (logAmount - logScale);
        return -shape * (Math.Max(0, z) + Logarithm.OnePlus(Math.Exp(-Math.Abs(z))));
    }
}

/// <summary>P(X &gt; x) = (1 + x / scale)^−shape: Pareto's second kind.</summary>
internal sealed class LomaxLaw(double shape, double logScale) : BurrLaw(shape, power: 1, logScale)
{
    public override (string Name, double Value)[] Parameters =>
        [.. base.Parameters.Where(parameter => parameter.Name != "power")];
}
