using MathNet.Numerics.RootFinding;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Claim sizes with their tail taken in: capped, and raised to a power, under which multiplicative effects stay
/// multiplicative.
/// </summary>
/// <param name="Power">About 1 for gamma sizes, and less for a heavier tail.</param>
internal sealed record TemperedSizes(Observations Observations, double Power)
{
    /// <summary>Lognormal sizes are best taken as logarithms, which this is near enough.</summary>
    private const double LeastPower = 0.25;
    private const double PowerTolerance = 1e-10;

    /// <summary>Several large claims in one level are evidence, and one or two are not.</summary>
    private const int LoneClaims = 2;

    /// <summary>Of n sizes, the largest √n / 2 are cut to the next. All are then raised to their best power.</summary>
    public static TemperedSizes OfBody(ComponentProblem problem)
    {
        var claims = new Claims(problem);
        double cap = claims.SizeAfter(largest: (int)(Math.Sqrt(claims.Sizes.Length) / 2));

        // A pure premium also varies by its number of claims, which adds 1 to the squared coefficient of variation.
        double ofCounts = problem.Response == Response.Severity ? 0 : 1;
        return claims.Tempered(cap, BestPower(Array.ConvertAll(claims.Sizes, size => Math.Log(size / cap)), ofCounts));
    }

    /// <summary>Only the two largest are cut to the next, so that a difference in the tail still shows.</summary>
    public static TemperedSizes WithTail(ComponentProblem problem)
    {
        var claims = new Claims(problem);
        int largest = Math.Min(LoneClaims, (int)(Math.Sqrt(claims.Sizes.Length) / 2));
        return claims.Tempered(claims.SizeAfter(largest), power: 1);
    }

    /// <summary>The power at which an effect on the sizes is estimated most closely.</summary>
    private static double BestPower(double[] logSizes, double ofCounts)
    {
        double Slope(double power) => SlopeOfVariance(logSizes, power, ofCounts);

        if (Slope(1) <= 0)
            return 1;
        return Slope(LeastPower) >= 0 ? LeastPower : Brent.FindRoot(Slope, LeastPower, 1, PowerTolerance);
    }

    /// <summary>
    /// Through its power λ, one claim y estimates a log relativity with the variance (c + CV²(y^λ)) / λ². This is the
    /// derivative of that in λ.
    /// </summary>
    /// <param name="ofCounts">c.</param>
    private static double SlopeOfVariance(double[] logSizes, double power, double ofCounts)
    {
        double[] raised = Array.ConvertAll(logSizes, log => Math.Exp(power * log));
        double[] squares = Array.ConvertAll(raised, own => own * own);
        double sum = raised.Sum();
        double sumOfSquares = squares.Sum();

        // r = 1 + CV², whose logarithm has the derivative 2·(E[y^2λ·ln y] / E[y^2λ] − E[y^λ·ln y] / E[y^λ]).
        double r = raised.Length * sumOfSquares / (sum * sum);
        double slopeOfR = 2 * r * (Vectors.Dot(squares, logSizes) / sumOfSquares - Vectors.Dot(raised, logSizes) / sum);
        double variance = (ofCounts + r - 1) / (power * power);
        return slopeOfR / (power * power) - 2 * variance / power;
    }

    /// <summary>The observations that have a cost, each with its mean size.</summary>
    private sealed class Claims
    {
        private readonly Observations _real;
        private readonly int[] _withCost;

        public Claims(ComponentProblem problem)
        {
            _real = problem.Observations;
            _withCost = Selection.Where(_real.Count, i => _real.Observed[i] > 0);
            double[] counts =
                problem.Response == Response.Severity ? _real.Exposure : problem.Frame.Claims(problem.Peril);
            Sizes = Array.ConvertAll(_withCost, i => _real.Observed[i] / Math.Max(1, counts[i]));
        }

        public double[] Sizes { get; }

        public double SizeAfter(int largest) => Sizes.OrderDescending().ElementAt(largest);

        public TemperedSizes Tempered(double cap, double power)
        {
            var costs = new double[_real.Count];
            foreach (var (observation, size) in _withCost.Zip(Sizes))
            {
                double claims = _real.Observed[observation] / size;
                costs[observation] = claims * cap * Math.Pow(Math.Min(1, size / cap), power);
            }

            return new TemperedSizes(_real with { Observed = costs }, power);
        }
    }
}
