using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Ratewright.Tariff.Engine;

/// <summary>A GLM family. Each row has a total y, a weight e and a rate m = exp(η), with E y = e·m.</summary>
/// <remarks>
/// The weight is years for frequency and pure premium, and claims for severity. So summing rows into cells changes no estimate.
/// Each row gives a loss (half its deviance, up to a constant), its negative slope in η, and its curvature.
/// </remarks>
/// <param name="Power">The variance is proportional to m to this power; 0 is the Gaussian family with the identity link.</param>
/// <param name="Shape">Makes Poisson the negative binomial.</param>
internal readonly record struct Family(double Power, double? Shape = null)
{
    /// <summary>At η = 0 its curvatures are the weights and its slopes the totals, so one pass tabulates both.</summary>
    public static Family Gaussian => new(0);

    public static Family Poisson => new(1);

    public static Family Gamma => new(2);

    public string Name =>
        Shape is not null ? "negative_binomial"
        : Power == 1 ? "poisson"
        : Power == 2 ? "gamma"
        : "tweedie";

    public bool HasDispersion => Power != 1;

    /// <summary>The observed and expected information are the same.</summary>
    public bool IsCanonical => Power <= 1 && Shape is null;

    /// <param name="expected">Give the expected information as the curvature, in place of the observed one.</param>
    public (double Loss, double Slope, double Curvature) Row(double y, double e, double eta, bool expected)
    {
        if (Power == 0)
            return (0, y - e * eta, e);
        double mean = e * Math.Exp(eta);
        if (Shape is { } shape)
        {
            double spread = 1 + mean / shape;
            return (
                (y + shape) * Math.Log(spread) - y * eta,
                (y - mean) / spread,
                expected ? mean / spread : mean * (1 + y / shape) / (spread * spread)
            );
        }

        double tilt = Math.Exp((1 - Power) * eta),
            a = mean * tilt,
            b = y * tilt;
        double loss =
            Power == 1 ? a - y * eta
            : Power == 2 ? b + e * eta
            : a / (2 - Power) + b / (Power - 1);
        return (loss, b - a, expected ? a : (2 - Power) * a + (Power - 1) * b);
    }

    /// <summary><see cref="Row"/> on a vector of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector<double> Loss, Vector<double> Slope, Vector<double> Curvature) Rows(
        Vector<double> y,
        Vector<double> e,
        Vector<double> eta,
        bool expected
    )
    {
        if (Power == 0)
            return (Vector<double>.Zero, y - e * eta, e);
        var mean = e * Exp(eta);
        if (Shape is { } shape)
        {
            var spread = Vector<double>.One + mean / shape;
            return (
                (y + new Vector<double>(shape)) * Vector.Log(spread) - y * eta,
                (y - mean) / spread,
                expected ? mean / spread : mean * (Vector<double>.One + y / shape) / (spread * spread)
            );
        }

        if (Power == 1)
            return (mean - y * eta, y - mean, mean);
        Vector<double> tilt = Exp((1 - Power) * eta),
            a = mean * tilt,
            b = y * tilt;
        return (
            Power == 2 ? b + e * eta : a / (2 - Power) + b / (Power - 1),
            b - a,
            expected ? a : (2 - Power) * a + (Power - 1) * b
        );
    }

    /// <summary>The loss of a row that is fitted exactly. Deviance = 2 (loss − this).</summary>
    public double SaturatedLoss(double y, double e) => y > 0 ? Row(y, e, Math.Log(y / e), false).Loss : 0;

    /// <summary>The log-likelihood of a row that is fitted exactly. That of a fit is this less deviance / (2 · dispersion).</summary>
    public double SaturatedLogLikelihood(double y, double e, double dispersion)
    {
        if (!(y > 0))
            return 0;
        if (Power == 1)
            return Shape is { } shape
                ? MixingLaw.LogNegativeBinomial((int)y, y, shape)
                : MixingLaw.Poisson.LogProbability((int)y, y);
        double rate = y / e;
        if (Power == 2)
            return e
                * (
                    -Math.Log(dispersion) / dispersion
                    - 1 / dispersion
                    - SpecialFunctions.GammaLn(1 / dispersion)
                    - Math.Log(rate)
                );

        // Tweedie: a Poisson number of gamma amounts (Dunn and Smyth, 2005), or its saddlepoint limit when they are many.
        double claims = Math.Pow(rate, 2 - Power) * e / (dispersion * (2 - Power)),
            each = (2 - Power) / (Power - 1),
            sum = 0;
        if (claims > 1e4)
            return -Math.Log(2 * Math.PI * dispersion / e * Math.Pow(rate, Power)) / 2;
        double LogTerm(int j) =>
            MixingLaw.Poisson.LogProbability(j, claims)
            + j * each * Math.Log(claims * each)
            - claims * each
            - SpecialFunctions.GammaLn(j * each);
        double peak = Math.Max(LogTerm(Math.Max(1, (int)claims)), LogTerm((int)claims + 1)),
            reach = 12 + 8 * Math.Sqrt(claims);
        for (int j = (int)Math.Max(1, claims - reach); j <= claims + reach; j++)
            sum += Math.Exp(LogTerm(j) - peak);
        return peak + Math.Log(sum / rate);
    }

    /// <summary>exp(x) = 2ⁿ·exp(r) with |r| ≤ ln(2) / 2, by Taylor's series to 1e-16. Vector.Exp is too large to be inlined here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Exp(Vector<double> x)
    {
        // Adding 1.5·2⁵² rounds to a whole number, and leaves it in the low bits.
        var shifter = new Vector<double>(6755399441055744.0);
        x = Vector.ClampNative(x, new Vector<double>(-700), new Vector<double>(700));
        var shifted = x * 1.4426950408889634 + shifter;
        Vector<double> n = shifted - shifter,
            r = x - n * 0.6931471803691238 - n * 1.9082149292705877e-10,
            r2 = r * r,
            r4 = r2 * r2;
        var low = new Vector<double>(1.0 / 2) + r * (1.0 / 6) + r2 * (new Vector<double>(1.0 / 24) + r * (1.0 / 120));
        var middle =
            new Vector<double>(1.0 / 720)
            + r * (1.0 / 5_040)
            + r2 * (new Vector<double>(1.0 / 40_320) + r * (1.0 / 362_880));
        var high =
            new Vector<double>(1.0 / 3_628_800)
            + r * (1.0 / 39_916_800)
            + r2 * (new Vector<double>(1.0 / 479_001_600) + r * (1.0 / 6_227_020_800));
        var series = Vector<double>.One + (r + r2 * (low + r4 * (middle + r4 * high)));
        return Vector.AsVectorDouble(Vector.AsVectorInt64(series) + (Vector.AsVectorInt64(shifted) << 52));
    }
}
