using MathNet.Numerics.RootFinding;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Claim sizes with their tail taken in. Of n sizes, the largest √n / 2 are cut to the next. All are then raised to a
/// power, under which multiplicative effects stay multiplicative.
/// </summary>
/// <param name="Power">About 1 for gamma sizes, and less for a heavier tail.</param>
internal sealed record TemperedSizes(Observations Observations, double Power)
{
    /// <summary>Lognormal sizes are best taken as logarithms, which this is near enough.</summary>
    private const double LeastPower = 0.25;
    private const double PowerTolerance = 1e-10;

    public static TemperedSizes Of(ComponentProblem problem)
    {
        var real = problem.Observations;
        bool isSeverity = problem.Response == Response.Severity;
        double[] claims = isSeverity ? real.Exposure : problem.Frame.Claims(problem.Peril);
        int[] withCost = Selection.Where(real.Count, i => real.Observed[i] > 0);
        double ClaimsOf(int observation) => Math.Max(1, claims[observation]);

        double[] sizes = Array.ConvertAll(withCost, i => real.Observed[i] / ClaimsOf(i));
        double cap = sizes.OrderDescending().ElementAt((int)(Math.Sqrt(sizes.Length) / 2));
        double[] logSizes = Array.ConvertAll(sizes, size => Math.Log(size / cap));

        // A pure premium also varies by its number of claims, which adds 1 to the squared coefficient of variation.
        double ofCounts = isSeverity ? 0 : 1;
        double power = BestPower(logSizes, ofCounts);

        var tempered = new double[real.Count];
        foreach (var (observation, log) in withCost.Zip(logSizes))
            tempered[observation] = ClaimsOf(observation) * cap * Math.Exp(power * Math.Min(0, log));
        return new TemperedSizes(real with { Observed = tempered }, power);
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
}
