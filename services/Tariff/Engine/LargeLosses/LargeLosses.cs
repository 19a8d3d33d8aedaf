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
        static ClaimCosts[] Costs(RatingData source) =>
            [.. source.Perils.Select(peril => peril.Costs).OfType<ClaimCosts>()];
        var costs = Costs(data);
        double total = costs.Sum(peril => peril.Amounts.Sum());
        Require.That(total > 0, "portfolio_id", "large losses need claims with a cost");
        Require.That(
            !data.IsSummed,
            "portfolio_id",
            "summed cells do not show single losses, so large ones cannot be analysed"
        );
        Require.That(inliers is null || data.Rows > 0, "settings.inliers", "needs a policies table");

        Factor[] classes =
        [
            .. (inliers?.Classes ?? []).Select(column =>
                factors.FirstOrDefault(factor =>
                    !factor.IsNumeric && Level.Equality.Equals(factor.Column.Trim(), column.Trim())
                ) ?? new Factor(column)
            ),
        ];
        var search = inliers is null
            ? null
            : InputException.Within("settings.inliers", () => new InlierSearch(data, classes, inliers, calculation));
        var full = new Capping(cap, classes, search?.Thresholds ?? []);
        var capping = inliers is { Apply: true } ? full : new Capping(cap, [], []);
        var capped = Costs(InputException.Within("settings", () => capping.Apply(data, calculation)));
        double kept = capped.Sum(peril => peril.Amounts.Sum());

        (double[] amounts, int[] rows) = (
            [.. costs.SelectMany(peril => peril.PerClaim())],
            [.. costs.SelectMany(peril => peril.Rows.SelectMany((row, i) => Enumerable.Repeat(row, peril.Counts[i])))]
        );
        Array.Sort(amounts, rows);
        if (costs.Sum(peril => peril.Counts.Count(count => count > 1)) is > 0 and var shared)
            calculation.Warn(
                "average_claims",
                $"{shared:N0} rows have several claims and one total. Each claim is taken at the row's average, which thins the tail.",
                shared
            );

        var boxes = (data.Rows == 0 ? [] : CodedFactor.Code(factors, data, calculation))
            .Where(factor => factor.Categories?.Labels.Length <= MostBoxes)
            .SelectMany(factor =>
                Enumerable
                    .Range(0, rows.Length)
                    .GroupBy(claim => factor.Categories![rows[claim]], claim => amounts[claim])
                    .OrderBy(level => level.Key)
                    .Select(level => BoxPlot.Of(factor.Factor.Column, factor.Rated.Levels[level.Key], [.. level]))
            );
        return new LargeLosses(
            total,
            kept,
            total - kept,
            total / kept - 1,
            costs
                .Zip(capped, (before, after) => before.Amounts.Where((amount, i) => after.Amounts[i] < amount).Count())
                .Sum(),
            capping,
            Tail.Fit(new EmpiricalSeverity(amounts), tailThreshold, calculation),
            search?.Describe(data.RowCosts(full.Apply(data, calculation).Perils)),
            [BoxPlot.Of("", "", amounts), .. boxes]
        );
    }
}
