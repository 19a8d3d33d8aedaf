using MathNet.Numerics;

namespace Ratewright.Numerics;

/// <summary>A distribution for claim counts: Poisson, with its mean multiplied by a risk factor Θ of mean 1.</summary>
public enum CountLaw
{
    Poisson = 1,
    Geometric,
    NegativeBinomial,
    Delaporte,
    PoissonInverseGaussian,
}

/// <summary>The distribution of the risk factor Θ, and of the counts that it mixes.</summary>
/// <remarks>Θ = floor + (1 − floor)·G with G gamma of mean 1 (Delaporte), or Θ is inverse Gaussian.</remarks>
public sealed record MixingLaw
{
    // A tail smaller than this would lose its digits as 1 less the rest, so its own terms are summed.
    private const double SmallTail = 1e-4;
    private const int MostTailTerms = 2_000;

    // Up to this many claims, a rising factorial is multiplied out.
    private const int MostFactors = 64;

    // From this shape on, a difference of log-gammas loses too many digits.
    private const double LargeShape = 1e4;

    private MixingLaw(CountLaw law, double? shape, double? floorShare)
    {
        Law = law;
        Shape = shape;
        FloorShare = floorShare;
    }

    public static MixingLaw Poisson { get; } = new(CountLaw.Poisson, null, null);

    /// <summary>Brichler's distribution: Θ is exponential.</summary>
    public static MixingLaw Geometric { get; } = new(CountLaw.Geometric, null, null);

    public CountLaw Law { get; }

    /// <summary>The shape of G, or of the inverse Gaussian. Null for Poisson and geometric.</summary>
    public double? Shape { get; }

    /// <summary>Delaporte's s0 over the mean frequency. Null for the other distributions.</summary>
    public double? FloorShare { get; }

    /// <summary>Var Θ.</summary>
    public double Variance => Law == CountLaw.Poisson ? 0 : Math.Pow(1 - (FloorShare ?? 0), 2) / GammaShape;

    // The geometric distribution's exponential is a gamma of shape 1.
    private double GammaShape => Shape ?? 1;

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
        if (Law == CountLaw.Poisson)
            return LogPoisson(claims, mean);
        if (Law == CountLaw.PoissonInverseGaussian)
            return InverseGaussianLaw.LogProbability(claims, mean, Variance);
        if (FloorShare is double floor and > 0)
            return new DelaporteLaw(mean * floor, mean * (1 - floor), GammaShape).LogProbability(claims);
        return LogNegativeBinomial(claims, mean, GammaShape);
    }

    public double Probability(int claims, double mean) => Math.Exp(LogProbability(claims, mean));

    /// <summary>P(N ≥ claims) and E[N; N ≥ claims], each accurate however small.</summary>
    public (double Probability, double PartialMean) Tail(int claims, double mean)
    {
        double below = 0;
        double meanBelow = 0;
        for (int k = 0; k < claims; k++)
        {
            double chance = Probability(k, mean);
            below += chance;
            meanBelow += k * chance;
        }

        if (below < 1 - SmallTail)
            return (1 - below, mean - meanBelow);

        double above = 0;
        double meanAbove = 0;
        for (int k = claims; k < claims + MostTailTerms; k++)
        {
            double chance = Probability(k, mean);
            above += chance;
            meanAbove += k * chance;
            if (chance <= 1e-16 * above)
                return (above, meanAbove);
        }

        // The tail decays too slowly to be summed, so what was summed is only a lower bound.
        return (Math.Max(above, 1 - below), Math.Max(meanAbove, mean - meanBelow));
    }

    /// <summary>
    /// E[Θ | N = claims] = (claims + 1)·P(claims + 1) / (mean·P(claims)), which holds for every mixed Poisson
    /// distribution.
    /// </summary>
    public double PosteriorMean(int claims, double mean)
    {
        if (Law is CountLaw.Geometric or CountLaw.NegativeBinomial)
            return (GammaShape + claims) / (GammaShape + mean);
        if (Law == CountLaw.Poisson || mean == 0)
            return 1;
        double nextOverThis = Math.Exp(LogProbability(claims + 1, mean) - LogProbability(claims, mean));
        return (claims + 1) / mean * nextOverThis;
    }

    /// <summary>ln P(N = claims) for the negative binomial, accurate as the shape grows towards Poisson.</summary>
    public static double LogNegativeBinomial(int claims, double mean, double shape)
    {
        double logPowerOverFactorial = claims == 0 ? 0 : claims * Math.Log(mean) - SpecialFunctions.FactorialLn(claims);
        double decay = (shape + claims) * Logarithm.OnePlus(mean / shape);
        return LogRising(claims, shape) - decay + logPowerOverFactorial;
    }

    /// <summary>ln[Γ(shape + claims) / (Γ(shape)·shape^claims)].</summary>
    private static double LogRising(int claims, double shape)
    {
        if (claims <= MostFactors)
        {
            double sum = 0;
            for (int j = 1; j < claims; j++)
                sum += Logarithm.OnePlus(j / shape);
            return sum;
        }

        if (shape < LargeShape)
            return SpecialFunctions.GammaLn(shape + claims)
                - SpecialFunctions.GammaLn(shape)
                - claims * Math.Log(shape);

        // Stirling's series, rearranged so that the large terms cancel exactly.
        double correction = (1 / (shape + claims) - 1 / shape) / 12;
        return (shape + claims - 0.5) * Logarithm.OnePlus(claims / shape) - claims + correction;
    }

    internal static double LogPoisson(int claims, double mean) =>
        claims == 0 ? -mean : claims * Math.Log(mean) - mean - SpecialFunctions.FactorialLn(claims);
}
