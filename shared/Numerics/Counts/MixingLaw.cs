using MathNet.Numerics;

namespace Ratewright.Numerics;

/// <summary>A law for claim counts: Poisson, with its mean multiplied by a risk factor Θ of mean 1.</summary>
public enum CountLaw
{
    Poisson = 1,
    Geometric,
    NegativeBinomial,
    Delaporte,
    PoissonInverseGaussian,
}

/// <summary>The law of the risk factor Θ, and of the counts that it mixes.</summary>
/// <remarks>Θ = floor + (1 − floor)·G with G gamma of mean 1 (Delaporte), or Θ is inverse Gaussian.</remarks>
public sealed record MixingLaw
{
    private MixingLaw(CountLaw law, double? shape, double? floorShare) =>
        (Law, Shape, FloorShare) = (law, shape, floorShare);

    public static MixingLaw Poisson { get; } = new(CountLaw.Poisson, null, null);

    /// <summary>Brichler's law: Θ is exponential.</summary>
    public static MixingLaw Geometric { get; } = new(CountLaw.Geometric, null, null);

    public CountLaw Law { get; }

    /// <summary>The shape of G, or of the inverse Gaussian. Null for Poisson and geometric.</summary>
    public double? Shape { get; }

    /// <summary>Delaporte's s0 over the mean frequency. Null for the other laws.</summary>
    public double? FloorShare { get; }

    /// <summary>Var Θ.</summary>
    public double Variance => Law == CountLaw.Poisson ? 0 : Math.Pow(1 - (FloorShare ?? 0), 2) / (Shape ?? 1);

    public static MixingLaw Gamma(double shape) =>
        new(CountLaw.NegativeBinomial, Require.Positive(shape, "shape"), null);

    public static MixingLaw Delaporte(double shape, double floorShare) =>
        new(CountLaw.Delaporte, Require.Positive(shape, "shape"), Require.BelowOne(floorShare, "floor_share"));

    public static MixingLaw InverseGaussian(double shape) =>
        new(CountLaw.PoissonInverseGaussian, Require.Positive(shape, "shape"), null);

    /// <summary>ln P(N = claims), constants included, where E N = <paramref name="mean"/>.</summary>
    public double LogProbability(int claims, double mean)
    {
        if (mean == 0)
            return claims == 0 ? 0 : double.NegativeInfinity;
        return Law switch
        {
            CountLaw.Poisson => LogPoisson(claims, mean),
            CountLaw.PoissonInverseGaussian => LogInverseGaussian(claims, mean, Variance),
            _ when FloorShare > 0 => LogDelaporte(
                claims,
                mean * FloorShare.Value,
                mean * (1 - FloorShare.Value),
                Shape ?? 1
            ),
            _ => LogNegativeBinomial(claims, mean, Shape ?? 1),
        };
    }

    public double Probability(int claims, double mean) => Math.Exp(LogProbability(claims, mean));

    /// <summary>P(N ≥ claims) and E[N; N ≥ claims], each accurate however small.</summary>
    public (double Probability, double PartialMean) Tail(int claims, double mean)
    {
        double below = 0,
            meanBelow = 0;
        for (int k = 0; k < claims; k++)
        {
            double p = Probability(k, mean);
            (below, meanBelow) = (below + p, meanBelow + k * p);
        }

        if (below < 1 - 1e-4)
            return (1 - below, mean - meanBelow);

        // 1 − below would lose its digits, so sum the tail itself, unless it decays too slowly.
        double above = 0,
            meanAbove = 0;
        for (int k = claims; k < claims + 2_000; k++)
        {
            double p = Probability(k, mean);
            (above, meanAbove) = (above + p, meanAbove + k * p);
            if (p <= 1e-16 * above)
                return (above, meanAbove);
        }

        return (Math.Max(above, 1 - below), Math.Max(meanAbove, mean - meanBelow));
    }

    /// <summary>E[Θ | N = claims] = (claims + 1)·P(claims + 1) / (mean·P(claims)), which holds for every mixed Poisson law.</summary>
    public double PosteriorMean(int claims, double mean) =>
        Law switch
        {
            CountLaw.Poisson => 1,
            CountLaw.Geometric or CountLaw.NegativeBinomial => ((Shape ?? 1) + claims) / ((Shape ?? 1) + mean),
            _ => mean == 0
                ? 1
                : (claims + 1) / mean * Math.Exp(LogProbability(claims + 1, mean) - LogProbability(claims, mean)),
        };

    /// <summary>ln P(N = claims) for the negative binomial, accurate as the shape grows towards Poisson.</summary>
    public static double LogNegativeBinomial(int claims, double mean, double shape) =>
        LogRising(claims, shape)
        - (shape + claims) * SpecialFunctions.Log1p(mean / shape)
        + (claims == 0 ? 0 : claims * Math.Log(mean) - SpecialFunctions.FactorialLn(claims));

    /// <summary>ln[Γ(shape + claims) / (Γ(shape)·shape^claims)].</summary>
    private static double LogRising(int claims, double shape)
    {
        if (claims > 64)
        {
            // Stirling's series, rearranged so that the large terms cancel exactly.
            return shape < 1e4
                ? SpecialFunctions.GammaLn(shape + claims) - SpecialFunctions.GammaLn(shape) - claims * Math.Log(shape)
                : (shape + claims - 0.5) * SpecialFunctions.Log1p(claims / shape)
                    - claims
                    + (1 / (shape + claims) - 1 / shape) / 12;
        }

        double sum = 0;
        for (int j = 1; j < claims; j++)
            sum += SpecialFunctions.Log1p(j / shape);
        return sum;
    }

    private static double LogPoisson(int claims, double mean) =>
        claims == 0 ? -mean : claims * Math.Log(mean) - mean - SpecialFunctions.FactorialLn(claims);

    // A Poisson count plus a negative binomial one: their convolution, each term from the one before.
    private static double LogDelaporte(int claims, double constant, double mixed, double shape)
    {
        double q = mixed / (shape + mixed),
            term = 1,
            sum = 1,
            scale = 0;
        for (int j = 0; j < claims; j++)
        {
            term *= q * (shape + j) / (j + 1) * (claims - j) / constant;
            sum += term;
            if (sum > 1e100)
                (scale, term, sum) = (scale + Math.Log(sum), term / sum, 1);
        }

        return LogPoisson(claims, constant)
            + LogNegativeBinomial(0, mixed, shape)
            + scale
            + (claims == 0 ? 0 : Math.Log(sum));
    }

    // Willmot's recurrence, on the ratios P(k) / P(k−1).
    private static double LogInverseGaussian(int claims, double mean, double variance)
    {
        double spread = 1 + 2 * variance * mean,
            root = Math.Sqrt(spread);
        double log = -2 * mean / (1 + root),
            ratio = mean / root;
        for (int k = 1; k <= claims; k++)
        {
            log += Math.Log(ratio);
            ratio = (2 * variance * mean * (1 - 1.5 / (k + 1)) + mean * mean / (k * (k + 1.0) * ratio)) / spread;
        }

        return log;
    }
}
