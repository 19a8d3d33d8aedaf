namespace Ratewright.Experience.Engine;

/// <summary>One period of one group: a ratio, and the exposure or claims behind it.</summary>
public readonly record struct Observation(string Group, double Ratio, double Weight)
{
    /// <summary>What holds the group, such as a district's region; null if groups have no parents.</summary>
    public string? Parent { get; init; }
}

public sealed record GroupCredibility(string Group, double Weight, double Mean, double Credibility, double Premium)
{
    /// <summary>Empty if groups have no parents.</summary>
    public string Parent { get; init; } = "";
}

/// <param name="Weight">The sum of its groups' credibilities, or of their weights if groups do not differ.</param>
/// <param name="Mean">Of its groups' means, weighted likewise.</param>
public sealed record ParentCredibility(string Parent, double Weight, double Mean, double Credibility, double Premium);

/// <summary>Blends each group's experience with the collective's, through its parent's if it has one.</summary>
/// <remarks>
/// Z = w / (w + within / between); premium = Z·x + (1 − Z)·μ, μ = ΣZx / ΣZ. Source: Bühlmann and Straub (1970).
/// With parents, Jewell's model applies this twice, with Bühlmann and Gisler's estimators.
/// </remarks>
/// <param name="BetweenVariance">
/// Between groups. Without parents it is the unbiased estimate, and a negative one is used as 0.
/// </param>
public sealed record Credibility(
    double CollectiveMean,
    double WithinVariance,
    double BetweenVariance,
    IReadOnlyList<GroupCredibility> Groups
)
{
    /// <summary>The unbiased estimate, floored at 0; null without parents.</summary>
    public double? BetweenParentsVariance { get; init; }

    public IReadOnlyList<ParentCredibility> Parents { get; init; } = [];

    /// <exception cref="InputException">There are too few groups or parents to estimate a variance.</exception>
    public static Credibility Estimate(IReadOnlyList<Observation> observations, Calculation calculation)
    {
        Check(observations);
        var groups = ObservedGroup.AllOf(observations);
        var seen = Array.FindAll(groups, group => group.Record.Weight > 0);
        Require.That(seen.Length >= 2, "observations", "credibility needs at least two groups with weight");
        Require.That(
            seen.Any(group => group.Periods > 1),
            "observations",
            "the variance within groups needs a group with two observations"
        );

        double within = seen.Sum(group => group.Squares) / seen.Sum(group => group.Periods - 1);
        return observations[0].Parent is null
            ? WithoutParents(groups, within, calculation)
            : Hierarchy.Estimate(groups, within, calculation);
    }

    private static void Check(IReadOnlyList<Observation> observations)
    {
        foreach (var (i, observation) in observations.Index())
        {
            if (!double.IsFinite(observation.Ratio + observation.Weight) || observation.Weight < 0)
                throw new InputException(
                    $"observations[{i}]",
                    $"needs a finite ratio and a weight of 0 or more, not {observation.Ratio} and {observation.Weight}"
                );
            bool hasParent = observation.Parent is not null;
            bool firstHasParent = observations[0].Parent is not null;
            if (hasParent != firstHasParent)
                throw new InputException($"observations[{i}].parent", "give it on every observation, or on none");
        }
    }

    private static Credibility WithoutParents(ObservedGroup[] groups, double within, Calculation calculation)
    {
        RiskRecord[] records = [.. groups.Select(group => group.Record)];
        double between = Blend.VarianceBetween(records, within);
        if (between <= 0)
            calculation.Warn(
                "between_variance_floored",
                $"The variance between groups is estimated at {between:G6}, and is set to 0. So every group has a "
                    + "credibility of 0, and gets the collective mean."
            );

        var blend = new Blend(within, between);
        double collective = blend.Pool(records).Mean;
        return new Credibility(collective, within, between, [.. groups.Select(group => group.Rate(blend, collective))]);
    }
}
