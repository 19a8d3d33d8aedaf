namespace Ratewright.Tariff.Engine;

/// <summary>The development from one age to the next.</summary>
/// <param name="Sigma">
/// Mack's σ: the next total has the variance σ² times the last. Null if it cannot be estimated.
/// </param>
internal sealed record DevelopmentStep(
    double FromAge,
    double ToAge,
    double Factor,
    double? StandardError,
    double? Sigma
);

/// <param name="Factor">From its age to ultimate.</param>
internal sealed record DevelopedOrigin(string Origin, double Age, double Latest, double Factor, double? StandardError)
{
    public double Ultimate => Latest * Factor;

    public double Reserve => Ultimate - Latest;
}

/// <summary>A triangle developed by volume-weighted factors.</summary>
/// <remarks>Source: Mack (1993), ASTIN Bulletin 23(2), with its errors summed age by age.</remarks>
/// <param name="StandardError">Of the whole reserve.</param>
internal sealed record ChainLadder(
    IReadOnlyList<DevelopmentStep> Steps,
    IReadOnlyList<DevelopedOrigin> Origins,
    double TailFactor,
    double? StandardError
)
{
    private const double LowestTail = 0.5;
    private const double HighestTail = 10;

    public double Latest => Origins.Sum(origin => origin.Latest);

    public double Ultimate => Origins.Sum(origin => origin.Ultimate);

    public double Reserve => Origins.Sum(origin => origin.Reserve);

    public IReadOnlyList<double> Factors => [.. Steps.Select(step => step.Factor)];

    /// <exception cref="InputException">Some age has nothing to develop from.</exception>
    public static ChainLadder Of(Triangle triangle, double tailFactor, Calculation calculation)
    {
        Require.That(
            tailFactor is >= LowestTail and <= HighestTail,
            "tail_factor",
            $"is a factor, such as 1.05, so {tailFactor} cannot be meant"
        );
        List<DevelopmentStep> steps = [];
        int oldestAge = triangle.Totals.Max(totals => totals.Length) - 1;
        for (int age = 0; age < oldestAge; age++)
            steps.Add(EstimateStep(triangle, age, steps));

        DevelopedOrigin Develop(string origin, double[] totals)
        {
            int age = totals.Length - 1;
            double factor = steps.Skip(age).Aggregate(tailFactor, (product, step) => product * step.Factor);
            return new DevelopedOrigin(
                origin,
                triangle.Ages[age],
                totals[age],
                factor,
                tailFactor * Error([totals], steps)
            );
        }

        var ladder = new ChainLadder(
            steps,
            [.. triangle.Origins.Zip(triangle.Totals, Develop)],
            tailFactor,
            tailFactor * Error(triangle.Totals, steps)
        );
        if (ladder.StandardError is null)
            calculation.Warn(
                "no_reserve_error",
                "The reserve has no standard error: that needs four ages or more, and no negative total."
            );
        return ladder;
    }

    private static DevelopmentStep EstimateStep(Triangle triangle, int age, List<DevelopmentStep> earlier)
    {
        (double Before, double After)[] pairs =
        [
            .. triangle
                .Totals.Where(totals => totals.Length > age + 1 && double.IsFinite(totals[age] + totals[age + 1]))
                .Select(totals => (totals[age], totals[age + 1])),
        ];
        double volume = pairs.Sum(pair => pair.Before);
        double factor = pairs.Sum(pair => pair.After) / volume;
        Require.That(
            volume > 0 && factor > 0,
            "cells",
            $"the origins known at both ages {triangle.Ages[age]} and {triangle.Ages[age + 1]} have no total above 0 "
                + "at one of them, so no factor links those ages"
        );

        // An origin with nothing yet has no ratio of its own.
        var ratios = Array.FindAll(pairs, pair => pair.Before > 0);
        double squares = ratios.Sum(pair => pair.Before * Math.Pow(pair.After / pair.Before - factor, 2));
        double? sigma = ratios.Length > 1 ? Math.Sqrt(squares / (ratios.Length - 1)) : ExtrapolatedSigma(earlier);
        return new DevelopmentStep(
            triangle.Ages[age],
            triangle.Ages[age + 1],
            factor,
            sigma / Math.Sqrt(volume),
            sigma
        );
    }

    /// <summary>Mack's rule for an age with one ratio: σ² = min(σ₂⁴ / σ₁², σ₁², σ₂²), from the two before it.</summary>
    private static double? ExtrapolatedSigma(List<DevelopmentStep> earlier)
    {
        if (earlier is not [.., { Sigma: { } first }, { Sigma: { } second }])
            return null;
        return second < first ? second * second / first : first;
    }

    /// <summary>
    /// The standard error of some origins' total at the oldest age. Each step scales the variance so far by f², and
    /// adds σ²·C for chance and C²·Var(f) for the estimate, where C is the total of the origins that it develops.
    /// </summary>
    private static double? Error(double[][] origins, List<DevelopmentStep> steps)
    {
        if (origins.Any(totals => totals[^1] < 0))
            return null;
        double developing = 0;
        double variance = 0;
        foreach (var (age, step) in steps.Index())
        {
            developing += origins.Where(totals => totals.Length - 1 == age).Sum(totals => totals[age]);
            if (developing == 0)
                continue;
            if (step is not { Sigma: { } sigma, StandardError: { } factorError })
                return null;
            variance =
                step.Factor * step.Factor * variance
                + sigma * sigma * developing
                + Math.Pow(developing * factorError, 2);
            developing *= step.Factor;
        }

        return Math.Sqrt(variance);
    }
}
