using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>
/// Finds, in each class, the losses that make its pure premium too uncertain to rank it among its neighbours.
/// </summary>
/// <remarks>Source: Grun-Rehomme, Benlagha and Vasechko, section 4, with guards for nearly tied classes.</remarks>
internal sealed class InlierSearch
{
    private readonly InlierSettings _settings;
    private readonly double[] _costs;

    /// <summary>By rising pure premium, once they are flagged.</summary>
    private List<SearchedClass> _classes;

    private InlierSearch(List<SearchedClass> classes, double[] costs, InlierSettings settings)
    {
        _classes = classes;
        _costs = costs;
        _settings = settings;
    }

    /// <summary>The threshold of every class that has one.</summary>
    public ClassThreshold[] Thresholds => [.. _classes.SelectMany(ThresholdsOfMembers)];

    public static InlierSearch Run(
        RatingData data,
        IReadOnlyList<Factor> classFactors,
        InlierSettings settings,
        Calculation calculation
    )
    {
        Require.Share(settings.MaxFlaggedShare, "max_flagged_share");
        Require.Positive(settings.TopFence ?? 1, "top_fence");
        Require.That(
            settings.GapPeriod is null || data.Periods is not null,
            "gap_period",
            "needs a portfolio with a period column"
        );
        var classes = RiskClasses.Of(classFactors, data, "classes", calculation);
        foreach (var (name, _) in settings.ClassAlphas)
            Require.That(classes.Names.Contains(name, Level.Equality), "class_alphas", $"there is no class '{name}'");

        double[] costs = data.RowCosts(data.Perils);
        var search = new InlierSearch(FormClasses(data, classes, costs, settings, calculation), costs, settings);
        search.RankAndFlag(calculation);
        while (settings.MergeUnresolved && search.MergeFirstUnresolved())
            search.RankAndFlag(calculation);
        search.WarnOfUnresolved(calculation);
        return search;
    }

    /// <param name="cappedCosts">Each row's cost under the cap and the thresholds.</param>
    public Inliers Describe(double[] cappedCosts)
    {
        double total = _classes.Sum(searched => searched.Own.Premium * searched.Own.Exposure);
        Require.That(total > 0, "", "the rows searched have no cost");
        double overall = total / _classes.Sum(searched => searched.Own.Exposure);

        double[] kept = [.. _classes.Select(searched => searched.Rows.Sum(row => cappedCosts[row]))];
        double spreadBack = total / kept.Sum();
        double[] premiumsAfter =
        [
            .. _classes.Select((searched, rank) => spreadBack * kept[rank] / searched.Own.Exposure),
        ];
        int[] orderAfter = [.. Enumerable.Range(0, _classes.Count).OrderBy(rank => premiumsAfter[rank])];

        InlierClass Described(SearchedClass searched, int rank) =>
            new(
                searched.Name,
                rank + 1,
                searched.Rows.Length,
                searched.RowsWithCost.Length,
                searched.Own.Exposure,
                searched.Own.Premium,
                searched.Own.StandardError,
                Index: searched.Own.Premium / overall,
                IndexStandardError: searched.Own.StandardError / overall,
                searched.Own.Variance,
                searched.Limit?.Gap,
                searched.Limit?.Limit,
                searched.Flagged.Length,
                searched.Threshold,
                searched.Unresolved,
                MergeWith: searched.Unresolved ? NearestNeighbour(rank).Name : "",
                premiumsAfter[rank],
                RankAfter: Array.IndexOf(orderAfter, rank) + 1
            );

        var flagged = _classes
            .Where(searched => !searched.Unresolved)
            .SelectMany(searched => searched.Flagged.Select(row => new FlaggedRow(searched.Name, row, _costs[row])));
        return new Inliers(overall, [.. _classes.Select(Described)], [.. flagged]);
    }

    private static IEnumerable<ClassThreshold> ThresholdsOfMembers(SearchedClass searched) =>
        searched.Threshold is { } threshold ? searched.Members.Select(name => new ClassThreshold(name, threshold)) : [];

    private static List<SearchedClass> FormClasses(
        RatingData data,
        RiskClasses classes,
        double[] costs,
        InlierSettings settings,
        Calculation calculation
    )
    {
        int? gapPeriod = settings.GapPeriod;
        var searched = RowsByClass(classes, row => gapPeriod is null || data.Periods![row] > gapPeriod);
        var reference = gapPeriod is null ? searched : RowsByClass(classes, row => data.Periods![row] == gapPeriod);

        List<SearchedClass> formed = [];
        List<string> unranked = [];
        foreach (var (i, name) in classes.Names.Index().Where(entry => searched[entry.Index].Length > 0))
        {
            if (reference[i].Length > 0)
                formed.Add(new SearchedClass([name], searched[i], reference[i], data.Exposure, costs, settings));
            else
                unranked.Add(name);
        }

        Require.That(formed.Count > 0, "gap_period", $"no class has rows both in period {gapPeriod} and after it");
        if (unranked.Count > 0)
            calculation.Warn(
                "class_without_reference",
                $"{unranked.Count} classes have no row in period {gapPeriod}, so they are not searched for inliers.",
                unranked.Count,
                unranked
            );
        return formed;
    }

    /// <remarks>The rows are counted first, since lists that grow would leave as much again in garbage.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[][] RowsByClass(RiskClasses classes, Func<int, bool> isWanted)
    {
        var classOfRow = classes.ClassOfRow;
        var sizes = new int[classes.Names.Length];
        for (int row = 0; row < classOfRow.Count; row++)
            sizes[classOfRow[row]] += isWanted(row) ? 1 : 0;

        int[][] rows = Array.ConvertAll(sizes, size => new int[size]);
        for (int row = classOfRow.Count - 1; row >= 0; row--)
        {
            if (isWanted(row))
                rows[classOfRow[row]][--sizes[classOfRow[row]]] = row;
        }

        return rows;
    }

    private void RankAndFlag(Calculation calculation)
    {
        _classes = [.. _classes.OrderBy(searched => searched.Reference.Premium)];
        var limits = InlierSettings.VarianceLimits([.. _classes.Select(searched => searched.Ranked)], _settings.Gap);
        calculation.For(_classes.Count, rank => _classes[rank].Flag(rank < limits.Count ? limits[rank] : null));
    }

    /// <returns>False if every class is resolved, as a lone one always is.</returns>
    private bool MergeFirstUnresolved()
    {
        int rank = _classes.FindIndex(searched => searched.Unresolved);
        if (rank < 0)
            return false;
        var own = _classes[rank];
        var neighbour = NearestNeighbour(rank);
        _classes = [.. _classes.Except([own, neighbour]), own.MergedWith(neighbour)];
        return true;
    }

    private SearchedClass NearestNeighbour(int rank)
    {
        double premium = _classes[rank].Reference.Premium;
        SearchedClass?[] neighbours = [_classes.ElementAtOrDefault(rank + 1), _classes.ElementAtOrDefault(rank - 1)];
        return neighbours.OfType<SearchedClass>().MinBy(other => Math.Abs(other.Reference.Premium - premium))!;
    }

    private void WarnOfUnresolved(Calculation calculation)
    {
        string[] unresolved = [.. _classes.Where(searched => searched.Unresolved).Select(searched => searched.Name)];
        if (unresolved.Length > 0)
            calculation.Warn(
                "inliers_unresolved",
                $"In {unresolved.Length} of {_classes.Count} classes the method flags over "
                    + $"{100 * _settings.MaxFlaggedShare:G3}% of the rows with a cost, because their neighbours' "
                    + "premiums are too close. They are not capped; merge_unresolved merges each with its neighbour.",
                unresolved.Length,
                unresolved
            );
    }
}
