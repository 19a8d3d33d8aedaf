namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>A basis with its rating columns, and its claims as tallies from which intervals follow.</summary>
internal sealed class ProjectedBook(PricingBasis basis, RatingData data, ReviewRule rule = ReviewRule.Default)
{
    public PricingBasis Basis => basis;

    public RatingData Data => data;

    /// <summary>Each row's premium as charged; null if the policies name none.</summary>
    public double[]? Charged { get; private init; } = basis.Recorded.Premium;

    /// <summary>Each row's on-level premium.</summary>
    public double[]? Current { get; private init; } = basis.OnLevelPremium;

    public ReviewedRows UnderReview => field ??= basis.RowsUnderReview(rule);

    /// <summary>Each row's part of the cost being priced, uncapped.</summary>
    public Tally[] Costs => field ??= ByRow(CostOf);

    private double[][]? OfCovers { get; init; }

    /// <summary>The same book with other premiums in force, which are on-level already.</summary>
    /// <param name="premiums">By row; NaN where there is none.</param>
    /// <param name="ofCovers">The same by peril; null if they are not known.</param>
    public ProjectedBook WithPremiums(double[] premiums, double[][]? ofCovers) =>
        new(basis, data, rule)
        {
            Charged = premiums,
            Current = premiums,
            OfCovers = ofCovers,
        };

    /// <summary>Each row's on-level premium for one peril; null if the cover has none of its own.</summary>
    public double[]? CurrentOfCover(int peril) =>
        OfCovers?[peril] ?? basis.AtTodaysRates(basis.Recorded.Perils[peril].Premium);

    /// <summary>An entry's part of the cost being priced.</summary>
    public Tally CostOf(int entry) => Tally.Of(basis.ProjectedCost(entry), basis.Costs.Count[entry]);

    /// <summary>An entry's claims, with their number projected.</summary>
    public Tally ClaimsOf(int entry) => Tally.Of(basis.ProjectedClaims(entry), basis.Costs.Count[entry]);

    public Tally[] ByRow(Func<int, Tally> ofEntry) => Sum(data.Rows, basis.Costs.Row, ofEntry);

    /// <summary>A figure of the claims, by place in the basis's calendar.</summary>
    public Tally[] ByPeriod(Func<int, Tally> ofEntry) =>
        Sum(basis.Calendar.Count, Array.ConvertAll(basis.Costs.Period, basis.Calendar.NearestPlace), ofEntry);

    /// <summary>A figure of the rows, likewise; null if they have no periods.</summary>
    public double[]? SumByPeriod(Func<int, double> ofRow)
    {
        var split = basis.Timeline.Periods;
        return split.RowPeriods is not null || split.SharesRows ? split.Sum(data.Rows, ofRow) : null;
    }

    /// <summary>The interval of some rows' cost; null for summed cells, which do not show how claims vary.</summary>
    public Func<Tally, Interval?> CostIntervals()
    {
        double typicalClaim = Tally.Total(Costs).TypicalClaim;
        return cost => data.IsSummed || typicalClaim == 0 ? null : Interval.Of(cost, typicalClaim);
    }

    private static Tally[] Sum(int groups, int[] groupOfEntry, Func<int, Tally> ofEntry)
    {
        var tallies = new Tally[groups];
        foreach (var (entry, group) in groupOfEntry.Index())
            tallies[group] += ofEntry(entry);
        return tallies;
    }
}
