using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The claims that have a cost, one entry each or, where only totals are known, one per policy row.</summary>
/// <param name="Peril">Each entry's place among the perils.</param>
/// <param name="Row">Its policy row; -1 without policies.</param>
/// <param name="Accident">Shared by the claims of one accident; -1 for an accident of its own.</param>
/// <param name="SourceRow">Its policy's place among the data rows of the file, from 1.</param>
public sealed record CostTable(
    int[] Peril,
    int[] Row,
    double[] Amount,
    int[] Count,
    int[] Period,
    int[] Accident,
    int[] SourceRow,
    string[] PolicyId
);

/// <summary>A checked portfolio, column by column. It is never changed, so threads and steps share one copy.</summary>
/// <param name="Exposure">Years, each above 0. Empty for a portfolio of claims alone.</param>
/// <param name="Policy">Each row's policy, numbered from 0.</param>
/// <param name="Counts">By peril, each row's claims.</param>
/// <param name="HasCosts">By peril, whether amounts are known.</param>
public sealed record Portfolio(
    double[] Exposure,
    int[] Policy,
    int[]? Periods,
    IReadOnlyList<Column> Columns,
    IReadOnlyList<int[]> Counts,
    IReadOnlyList<bool> HasCosts,
    CostTable Costs,
    DataQuality Quality
)
{
    /// <summary>Each row's premium in force, for its own exposure; null if the policies name none.</summary>
    public double[]? Premium { get; init; }

    /// <summary>
    /// What has been applied to the costs; null for a portfolio as it was uploaded. It is never stored.
    /// </summary>
    public PortfolioProjection? Projection { get; private init; }

    /// <summary>
    /// What the numbers in <see cref="Periods"/> and <see cref="CostTable.Period"/> stand for, in order.
    /// Never empty: claims without periods are those of one whole year, numbered 0.
    /// </summary>
    public IReadOnlyList<Period> Calendar => Quality.Periods.Count > 0 ? Quality.Periods : WholeYears();

    /// <summary>The number of a period that a setting may name as the table writes it, such as 202324.</summary>
    public int? PeriodNumber(int? named) =>
        Calendar.FirstOrDefault(period => period.Label == $"{named}")?.Number ?? named;

    /// <summary>The length of the experience in years, by which a total becomes a yearly figure.</summary>
    public double YearsCovered =>
        Quality.Periods.Count > 0 ? Quality.Periods.Sum(period => period.Length) : Quality.Years;

    /// <summary>
    /// Each row's year, which is its period unless periods are quarters or months; null without periods.
    /// </summary>
    public int[]? Years => Periods is null ? null : YearsOf(Periods);

    public IReadOnlyList<Peril> Perils => field ??= [.. Enumerable.Range(0, Quality.Perils.Count).Select(PerilAt)];

    /// <summary>The same policies, with their claims' costs projected.</summary>
    public Portfolio Projected(PortfolioProjection projection)
    {
        var costs = projection.Apply(Costs);
        var quality = Quality.Clone();
        quality.ClaimCost = costs.Amount.Sum();

        // A copy by `with` would keep the perils, which hold the old costs.
        return new Portfolio(Exposure, Policy, Periods, Columns, Counts, HasCosts, costs, quality)
        {
            Premium = Premium,
            Projection = projection,
        };
    }

    /// <summary>The year of each of some period numbers, such as <see cref="CostTable.Period"/>.</summary>
    public int[] YearsOf(int[] periods)
    {
        if (Quality.Periods.All(period => period.Year == period.Number))
            return periods;
        var yearOf = Quality.Periods.ToDictionary(period => period.Number, period => period.Year);
        return Array.ConvertAll(periods, period => yearOf[period]);
    }

    /// <exception cref="InputException">The portfolio has no such column.</exception>
    public Column Column(string name) =>
        Columns.FirstOrDefault(column => Level.SameName(column.Name, name))
        ?? throw new InputException(
            "",
            $"the portfolio has no column '{name}'; "
                + $"it has {(Columns.Count == 0 ? "none" : string.Join(", ", Columns.Select(column => column.Name)))}"
        );

    /// <summary>Each row's claims of one peril, or of all for an empty name.</summary>
    /// <exception cref="InputException">There is no such peril, or no policies table.</exception>
    public int[] Claims(string peril = "")
    {
        RequirePolicies();
        if (peril.Length > 0)
            return Perils.FirstOrDefault(candidate => Level.Equality.Equals(candidate.Name, peril))?.Counts
                ?? throw new InputException(
                    "peril",
                    $"the portfolio has no peril '{peril}'; it has {string.Join(", ", Quality.Perils)}"
                );
        return Counts.Aggregate((sum, counts) => [.. sum.Zip(counts, (a, b) => a + b)]);
    }

    /// <exception cref="InputException">The portfolio holds claims alone.</exception>
    public Portfolio RequirePolicies() =>
        Exposure.Length > 0
            ? this
            : throw new InputException(
                "portfolio_id",
                "the portfolio has claims but no policies, so it has no exposure"
            );

    private Peril PerilAt(int peril)
    {
        T[] OfPeril<T>(T[] byEntry) =>
            Counts.Count == 1 ? byEntry : [.. byEntry.Where((_, entry) => Costs.Peril[entry] == peril)];

        var costs = HasCosts[peril]
            ? new ClaimCosts(OfPeril(Costs.Row), OfPeril(Costs.Amount), OfPeril(Costs.Count))
            : null;
        return new Peril(Quality.Perils[peril], Counts[peril], costs);
    }

    /// <summary>The calendar of a portfolio that was stored without one, in which every period is a year.</summary>
    private Period[] WholeYears()
    {
        int firstClaimYear = Costs.Period.DefaultIfEmpty().Min();
        IEnumerable<int> years = Periods?.Distinct().Order()
            ?? Enumerable.Range(firstClaimYear, Math.Max(1, Quality.Years));
        return
        [
            .. years.Select(year => new Period
            {
                Number = year,
                Label = $"{year}",
                Year = year,
                Length = 1,
                Middle = year + 0.5,
            }),
        ];
    }
}
