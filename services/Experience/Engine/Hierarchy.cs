namespace Ratewright.Experience.Engine;

/// <summary>
/// Jewell's hierarchical credibility: each parent is blended with the collective, and each group with its parent.
/// </summary>
internal static class Hierarchy
{
    /// <param name="groups">Each parent's together.</param>
    /// <exception cref="InputException">There are too few parents, or none holds two groups.</exception>
    public static Credibility Estimate(ObservedGroup[] groups, double within, Calculation calculation)
    {
        var families = groups.GroupBy(group => group.Parent).ToArray();
        WarnOfSharedNames(groups, calculation);
        var amongGroups = new Blend(within, VarianceBetweenGroups(families, within, calculation));
        RiskRecord[] records = [.. families.Select(family => amongGroups.Pool(family.Select(group => group.Record)))];

        // A parent's record strays from its true mean as its groups do; if they do not differ, as its observations do.
        double withinParents = amongGroups.Between > 0 ? amongGroups.Between : within;
        var amongParents = new Blend(withinParents, Blend.VarianceBetween(records, withinParents));
        if (amongParents.Between <= 0)
            calculation.Warn(
                "parent_variance_floored",
                $"The variance between parents is estimated at {amongParents.Between:G6}, and is set to 0. So every "
                    + "parent has a credibility of 0, and gets the collective mean."
            );

        double collective = amongParents.Pool(records).Mean;
        List<ParentCredibility> ratedParents = [];
        List<GroupCredibility> ratedGroups = [];
        foreach (var (family, record) in families.Zip(records))
        {
            double credibility = amongParents.Credibility(record);
            double premium = amongParents.Premium(record, collective);
            ratedParents.Add(new ParentCredibility(family.Key, record.Weight, record.Mean, credibility, premium));
            ratedGroups.AddRange(family.Select(group => group.Rate(amongGroups, premium)));
        }

        return new Credibility(collective, within, amongGroups.Between, ratedGroups)
        {
            BetweenParentsVariance = Math.Max(0, amongParents.Between),
            Parents = ratedParents,
        };
    }

    /// <summary>
    /// Bühlmann and Gisler's estimator: the mean over the parents of each one's own estimate, floored at 0.
    /// </summary>
    private static double VarianceBetweenGroups(
        IGrouping<string, ObservedGroup>[] families,
        double within,
        Calculation calculation
    )
    {
        static int Seen(IEnumerable<ObservedGroup> family) => family.Count(group => group.Record.Weight > 0);

        var seen = Array.FindAll(families, family => Seen(family) > 0);
        string[] ofOneGroup = [.. seen.Where(family => Seen(family) == 1).Select(family => family.Key)];
        Require.That(seen.Length >= 2, "parent", "a hierarchy needs at least two parents with weight");
        Require.That(
            ofOneGroup.Length < seen.Length,
            "parent",
            "no parent holds two groups with weight; are parent and group the wrong way round?"
        );
        if (ofOneGroup.Length > 0)
            calculation.Warn(
                "parent_of_one_group",
                "A parent with only one group adds 0 to the estimate of the variance between groups, which lowers "
                    + "every group's credibility. Merge it with another parent to avoid that.",
                ofOneGroup.Length,
                ofOneGroup
            );

        double between = seen.Average(family =>
            Math.Max(0, Blend.VarianceBetween(family.Select(group => group.Record), within))
        );
        if (between == 0)
            calculation.Warn(
                "between_variance_floored",
                "The variance between the groups of a parent is estimated at 0, so every group gets its parent's "
                    + "premium."
            );
        return between;
    }

    private static void WarnOfSharedNames(ObservedGroup[] groups, Calculation calculation)
    {
        var uses = groups.CountBy(group => group.Name, Level.Equality);
        string[] shared = [.. uses.Where(name => name.Value > 1).Select(name => name.Key)];
        if (shared.Length > 0)
            calculation.Warn(
                "group_in_several_parents",
                "Some group names occur under several parents. Each is rated as a separate group under each parent.",
                shared.Length,
                shared
            );
    }
}
