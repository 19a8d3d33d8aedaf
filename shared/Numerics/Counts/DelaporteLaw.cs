namespace Ratewright.Numerics;

/// <summary>The sum of a Poisson count and a negative binomial one.</summary>
/// <remarks>
/// The chance of a count is a convolution, whose term j gives j of the claims to the negative binomial.
/// </remarks>
internal readonly struct DelaporteLaw(double poissonMean, double mixedMean, double shape)
{
    // Up to this many claims, every term is summed.
    private const int FewClaims = 200;

    // A running sum is scaled down when it passes this, long before it can overflow.
    private const double LargeSum = 1e100;

    private const double NegligibleShare = 1e-17;

    private readonly double _odds = mixedMean / (shape + mixedMean);

    /// <summary>About how many terms matter: those within nine standard deviations of the largest.</summary>
    public static double Terms(int claims) => Math.Min(claims, 18 * Math.Sqrt(claims));

    public double LogProbability(int claims) =>
        claims switch
        {
            0 => LogTerm(0, claims),
            <= FewClaims => SumAll(claims),
            _ => SumAroundLargest(claims),
        };

    private double LogTerm(int j, int claims) =>
        MixingLaw.LogPoisson(claims - j, poissonMean) + MixingLaw.LogNegativeBinomial(j, mixedMean, shape);

    /// <summary>Term j + 1 over term j.</summary>
    private double Ratio(int j, int claims) => _odds * (shape + j) / (j + 1.0) * (claims - j) / poissonMean;

    private double SumAll(int claims)
    {
        double term = 1;
        double sum = 1;
        double logScale = 0;
        for (int j = 0; j < claims; j++)
        {
            term *= Ratio(j, claims);
            sum += term;
            if (sum > LargeSum)
            {
                logScale += Math.Log(sum);
                term /= sum;
                sum = 1;
            }
        }

        return LogTerm(0, claims) + logScale + Math.Log(sum);
    }

    /// <summary>Sums outwards from the terms' peak, as ratios to it.</summary>
    private double SumAroundLargest(int claims)
    {
        int peak = LastPeak(claims);
        double logPeak = LogTerm(peak, claims);
        double sum = 1;
        double term = 1;
        for (int j = peak; j < claims && term > NegligibleShare * sum; j++)
        {
            term *= Ratio(j, claims);
            sum += term;
        }

        int lowest = peak;
        for (term = 1; lowest > 0 && term > NegligibleShare * sum; lowest--)
        {
            term /= Ratio(lowest - 1, claims);
            sum += term;
        }

        // With a shape below 1, the terms may have a second peak at 0.
        term = Math.Exp(LogTerm(0, claims) - logPeak);
        for (int j = 0; j < lowest && term > NegligibleShare * sum; j++)
        {
            sum += term;
            term *= Ratio(j, claims);
        }

        return logPeak + Math.Log(sum);
    }

    /// <summary>
    /// Where the ratio of successive terms last falls through 1: the larger root of j² + linear·j + constant.
    /// </summary>
    private int LastPeak(int claims)
    {
        double linear = poissonMean / _odds + shape - claims;
        double constant = poissonMean / _odds - shape * claims;
        double discriminant = linear * linear - 4 * constant;
        if (!(discriminant > 0))
            return 0;

        // Each form of the root is used where it subtracts nothing.
        double root =
            linear < 0 ? (Math.Sqrt(discriminant) - linear) / 2 : -2 * constant / (Math.Sqrt(discriminant) + linear);
        return (int)Math.Clamp(Math.Ceiling(root), 0, claims);
    }
}
