namespace Ratewright.Experience.Engine;

/// <summary>One group's observations, summed.</summary>
/// <param name="Parent">Empty if groups have no parents.</param>
/// <param name="Periods">Its observations with weight.</param>
/// <param name="Squares">Their weighted squared distances from its mean.</param>
internal sealed record ObservedGroup(string Parent, string Name, RiskRecord Record, int Periods, double Squares)
{
    /// <summary>
    /// In order of first appearance, each parent's groups together. A group is known by its parent and its name.
    /// </summary>
    public static ObservedGroup[] AllOf(IEnumerable<Observation> observations)
    {
        List<ObservedGroup> groups = [];
        foreach (var family in observations.GroupBy(ParentOf, Level.Equality))
        {
            var members = family.GroupBy(observation => Level.Of(observation.Group), Level.Equality);
            groups.AddRange(members.Select(member => Sum(family.Key, member)));
        }

        return [.. groups];
    }

    /// <param name="prior">The premium of a group without experience.</param>
    public GroupCredibility Rate(Blend blend, double prior) =>
        new(Name, Record.Weight, Record.Mean, blend.Credibility(Record), blend.Premium(Record, prior))
        {
            Parent = Parent,
        };

    private static string ParentOf(Observation observation) => observation.Parent is { } name ? Level.Of(name) : "";

    private static ObservedGroup Sum(string parent, IGrouping<string, Observation> periods)
    {
        double weight = periods.Sum(period => period.Weight);
        double mean = weight > 0 ? periods.Sum(period => period.Weight * period.Ratio) / weight : 0;
        return new ObservedGroup(
            parent,
            periods.Key,
            new RiskRecord(weight, mean),
            Periods: periods.Count(period => period.Weight > 0),
            Squares: periods.Sum(period => period.Weight * Math.Pow(period.Ratio - mean, 2))
        );
    }
}
