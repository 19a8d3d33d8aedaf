namespace Ratewright.Experience.Engine;

/// <summary>One period of one group: a ratio, and the exposure or claims behind it.</summary>
public readonly record struct Observation(string Group, double Ratio, double Weight);

public sealed record GroupCredibility(string Group, double Weight, double Mean, double Credibility, double Premium);

/// <summary>Blends each group's experience with the collective's.</summary>
/// <remarks>Z = w / (w + within / between); premium = Z·x + (1 − Z)·μ, μ = ΣZx / ΣZ. Source: Bühlmann and Straub (1970).</remarks>
/// <param name="BetweenVariance">The unbiased estimate. A negative one is used as 0.</param>
public sealed record Credibility(
    double CollectiveMean,
    double WithinVariance,
    double BetweenVariance,
    IReadOnlyList<GroupCredibility> Groups
)
{
    /// <exception cref="InputException">There are fewer than two groups, or none is observed twice.</exception>
    public static Credibility Estimate(IReadOnlyList<Observation> observations, Calculation calculation)
    {
        foreach (var (i, observation) in observations.Index())
        {
            if (!double.IsFinite(observation.Ratio + observation.Weight) || observation.Weight < 0)
                throw new InputException(
                    $"observations[{i}]",
                    $"needs a finite ratio and a weight of 0 or more, not {observation.Ratio} and {observation.Weight}"
                );
        }

        var groups = observations
            .GroupBy(observation => Level.Of(observation.Group), Level.Equality)
            .Select(group =>
            {
                double weight = group.Sum(o => o.Weight),
                    mean = weight > 0 ? group.Sum(o => o.Weight * o.Ratio) / weight : 0;
                return (
                    Name: group.Key,
                    Weight: weight,
                    Mean: mean,
                    Periods: group.Count(o => o.Weight > 0),
                    Squares: group.Sum(o => o.Weight * Math.Pow(o.Ratio - mean, 2))
                );
            })
            .ToArray();
        var seen = groups.Where(group => group.Weight > 0).ToArray();
        Require.That(seen.Length >= 2, "observations", "credibility needs at least two groups with weight");
        Require.That(
            seen.Any(group => group.Periods > 1),
            "observations",
            "the variance within groups needs a group with two observations"
        );

        double total = seen.Sum(group => group.Weight),
            overall = seen.Sum(group => group.Weight * group.Mean) / total;
        double within = seen.Sum(group => group.Squares) / seen.Sum(group => group.Periods - 1);
        double between =
            (seen.Sum(group => group.Weight * Math.Pow(group.Mean - overall, 2)) - (seen.Length - 1) * within)
            / (total - seen.Sum(group => group.Weight * group.Weight) / total);
        if (between <= 0)
            calculation.Warn(
                "between_variance_floored",
                $"The variance between groups is estimated at {between:G6} and used as 0: every group gets the collective mean."
            );

        double Z(double weight) => between > 0 && weight > 0 ? weight / (weight + within / between) : 0;
        double collective =
            between > 0
                ? seen.Sum(group => Z(group.Weight) * group.Mean) / seen.Sum(group => Z(group.Weight))
                : overall;
        return new Credibility(
            collective,
            within,
            between,
            [
                .. groups.Select(group => new GroupCredibility(
                    group.Name,
                    group.Weight,
                    group.Mean,
                    Z(group.Weight),
                    collective + Z(group.Weight) * (group.Mean - collective)
                )),
            ]
        );
    }
}
