namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <summary>The distributions that claim sizes are fitted to.</summary>
public enum SizeDistribution
{
    Lognormal = 1,
    Gamma,
    Weibull,
    Lomax,
    Burr,
}

/// <summary>A distribution's parameters as the search sees them: unbounded, and on a scale near 1.</summary>
/// <remarks>
/// The coordinates are anchored at the middle of the losses, and not at 0, which a deductible hides. Where a
/// likelihood rises without end towards a simpler distribution, the search can follow it in a straight line.
/// </remarks>
/// <param name="LawAt">Null outside the range in which the distribution can be computed.</param>
/// <param name="Starts">One near each peak that the likelihood may have.</param>
internal sealed record SizeFamily(SizeDistribution Distribution, Func<double[], SizeLaw?> LawAt, double[][] Starts)
{
    // The bounds on the logarithm of a slope, in standard deviations of ln loss, and on that of a shape.
    private const double LeastLogSlope = -4;
    private const double MostLogSlope = 9;
    private const double LeastLogShape = -40;
    private const double MostLogShape = 40;

    /// <param name="centre">The mean of ln loss.</param>
    /// <param name="spread">Its standard deviation.</param>
    /// <param name="logMean">ln of the mean loss.</param>
    public static SizeFamily[] All(double centre, double spread, double logMean)
    {
        static bool IsSlope(double logSlope) => logSlope is > LeastLogSlope and < MostLogSlope;
        static bool IsShape(double logShape) => logShape is > LeastLogShape and < MostLogShape;

        // The score is height + slope × (ln x − centre) / spread.
        SizeLaw? Lognormal(double height, double logSlope)
        {
            double sigma = spread / Math.Exp(logSlope);
            return IsSlope(logSlope) ? new LognormalLaw(centre - Math.Sinh(height) * sigma, sigma) : null;
        }

        // So is ln of the cumulative hazard.
        SizeLaw? Weibull(double height, double logSlope)
        {
            double shape = Math.Exp(logSlope) / spread;
            return IsSlope(logSlope) ? new WeibullLaw(shape, centre - height / shape) : null;
        }

        // The size is that of scale × (1 + shape), which is near the mean for a large shape and the scale for a small.
        SizeLaw? Gamma(double size, double logShape)
        {
            double shape = Math.Exp(logShape);
            double logScale = logMean + size * Math.Min(1, spread) - Math.Log(1 + shape);
            return IsShape(logShape) ? new GammaLaw(shape, logScale) : null;
        }

        // As the shape grows, these two become the exponential and the Weibull distribution of the same height.
        SizeLaw? Lomax(double height, double logShape) =>
            IsShape(logShape) ? new LomaxLaw(Math.Exp(logShape), centre - height + logShape) : null;

        SizeLaw? Burr(double height, double logSlope, double logShape)
        {
            double shape = Math.Exp(logShape);
            double power = Math.Exp(logSlope) / spread;
            double logScale = centre - (height - Math.Log(1 + shape)) / power;
            return IsSlope(logSlope) && IsShape(logShape) ? new BurrLaw(shape, power, logScale) : null;
        }

        double[] gammaByMoments = [0.5, -2 * Math.Log(spread)];
        return
        [
            Of(SizeDistribution.Lognormal, at => Lognormal(at[0], at[1]), [0, 0]),
            Of(SizeDistribution.Gamma, at => Gamma(at[0], at[1]), gammaByMoments, [2, -2]),
            Of(SizeDistribution.Weibull, at => Weibull(at[0], at[1]), [-0.5, -0.5]),
            Of(SizeDistribution.Lomax, at => Lomax(at[0], at[1]), [0, 0], [-0.5, 3], [2, -1]),
            Of(SizeDistribution.Burr, at => Burr(at[0], at[1], at[2]), [0.7, 0.6, 0], [-0.5, 0, 3], [5, 2, -2]),
        ];
    }

    private static SizeFamily Of(
        SizeDistribution distribution,
        Func<double[], SizeLaw?> lawAt,
        params double[][] starts
    ) => new(distribution, lawAt, starts);
}
