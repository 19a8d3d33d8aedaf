namespace Ratewright.Tariff.Engine;

/// <summary>A portfolio's large losses, and what capping them moves: capped cost + excess = total cost.</summary>
/// <param name="Load">Excess over capped cost.</param>
/// <param name="Capping">What tariff models should apply.</param>
public sealed record LargeLosses(
    double TotalCost,
    double CappedCost,
    double Excess,
    double Load,
    int CappedClaims,
    Capping Capping,
    Tail? Tail,
    Inliers? Inliers,
    IReadOnlyList<BoxPlot> BoxPlots
)
{
    private const int MostBoxes = 30;

    /// <param name="factors">The rating factors, for box plots and for the bands and groups of the classes.</param>
    /// <exception cref="InputException">The portfolio has no claim costs, or a setting does not suit it.</exception>
    public static LargeLosses Analyse(
        RatingData data,
        IReadOnlyList<Factor> factors,
        double? cap,
        double? tailThreshold,
        InlierSettings? inliers,
        Calculation calculation
    )
    {
        var costs = CostsOf(data);
        double total = Total(costs);
        Require.That(total > 0, "portfolio_id", "large losses need claims with a cost");
        Require.That(
            !data.IsSummed,
            "portfolio_id",
            "summed cells do not show single losses, so large ones cannot be analysed"
        );
        Require.That(inliers is null || data.Rows > 0, "settings.inliers", "needs a policies table");

        Factor[] classes = [.. (inliers?.Classes ?? []).Select(column => ClassFactor(column, factors))];
        var search = inliers is null
            ? null
            : InputException.Within("settings.inliers", () => InlierSearch.Run(data, classes, inliers, calculation));
        var withThresholds = new Capping(cap, classes, search?.Thresholds ?? []);
        var capping = inliers is { Apply: true } ? withThresholds : new Capping(cap, [], []);
        var capped = CostsOf(InputException.Within("settings", () => capping.Apply(data, calculation)));
        double kept = Total(capped);

        var (amounts, rows) = SortedClaims(costs, calculation);
        var losses = costs.Any(peril => peril.Losses is not null)
            ? new LossSample(costs.SelectMany(peril => peril.LossPerClaim()))
            : new LossSample(new EmpiricalSeverity(amounts));
        var tail = Tail.Fit(losses, tailThreshold, calculation);
        return new LargeLosses(
            total,
            kept,
            Excess: total - kept,
            Load: total / kept - 1,
            CappedClaims: costs.Zip(capped, EntriesCut).Sum(),
            capping,
            tail,
            search?.Describe(data.RowCosts(withThresholds.Apply(data, calculation).Perils)),
            [BoxPlot.Of("", "", amounts), .. BoxesByLevel(data, factors, amounts, rows, calculation)]
        );
    }

    private static ClaimCosts[] CostsOf(RatingData data) =>
        [.. data.Perils.Select(peril => peril.Costs).OfType<ClaimCosts>()];

    private static double Total(ClaimCosts[] costs) => costs.Sum(peril => peril.Amounts.Sum());

    private static int EntriesCut(ClaimCosts before, ClaimCosts after) =>
        before.Amounts.Where((amount, entry) => after.Amounts[entry] < amount).Count();

    /// <summary>
    /// The rating factor on a column, so that its bands and groups apply; else the column's own levels.
    /// </summary>
    private static Factor ClassFactor(string column, IReadOnlyList<Factor> factors) =>
        factors.FirstOrDefault(factor => !factor.IsNumeric && Level.SameName(factor.Column, column))
        ?? new Factor(column);

    /// <summary>Each claim's cost in rising order, and its row.</summary>
    private static (double[] Amounts, int[] Rows) SortedClaims(ClaimCosts[] costs, Calculation calculation)
    {
        static IEnumerable<int> RowOfEachClaim(ClaimCosts peril) =>
            peril.Rows.SelectMany((row, entry) => Enumerable.Repeat(row, peril.Counts[entry]));

        int sharedTotals = costs.Sum(peril => peril.Counts.Count(count => count > 1));
        if (sharedTotals > 0)
            calculation.Warn(
                "average_claims",
                $"{sharedTotals:N0} rows have several claims and one total. Each claim is taken at the row's average, "
                    + "which thins the tail.",
                sharedTotals
            );

        double[] amounts = [.. costs.SelectMany(peril => peril.PerClaim())];
        int[] rows = [.. costs.SelectMany(RowOfEachClaim)];
        Array.Sort(amounts, rows);
        return (amounts, rows);
    }

    private static IEnumerable<BoxPlot> BoxesByLevel(
        RatingData data,
        IReadOnlyList<Factor> factors,
        double[] sortedAmounts,
        int[] rows,
        Calculation calculation
    )
    {
        if (data.Rows == 0)
            yield break;
        foreach (var coded in CodedFactor.Code(factors, data, calculation))
        {
            if (coded.Categories is not { Labels.Length: <= MostBoxes } categories)
                continue;
            var claimsByLevel = Enumerable
                .Range(0, rows.Length)
                .GroupBy(claim => categories[rows[claim]], claim => sortedAmounts[claim]);
            foreach (var level in claimsByLevel.OrderBy(level => level.Key))
                yield return BoxPlot.Of(coded.Factor.Column, categories.Labels[level.Key], [.. level]);
        }
    }
}
