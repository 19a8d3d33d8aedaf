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

    /// <summary>Each peril's own figures, if some have settings of their own.</summary>
    public IReadOnlyList<PerilLargeLosses> Perils { get; init; } = [];

    /// <param name="factors">The rating factors, for box plots and for the bands and groups of the classes.</param>
    /// <exception cref="InputException">The portfolio has no claim costs, or a setting does not suit it.</exception>
    public static LargeLosses Analyse(
        RatingData data,
        IReadOnlyList<Factor> factors,
        double? cap,
        double? tailThreshold,
        InlierSettings? inliers,
        Calculation calculation
    ) => Analyse(data, factors, cap, tailThreshold, inliers, [], calculation);

    internal static LargeLosses Analyse(
        RatingData data,
        IReadOnlyList<Factor> factors,
        double? cap,
        double? tailThreshold,
        InlierSettings? inliers,
        IReadOnlyList<PerilLossSettings> perils,
        Calculation calculation
    )
    {
        Check(perils, data);
        var costs = CostsOf(data);
        double total = Total(costs);
        Require.That(total > 0, "portfolio_id", "large losses need claims with a cost");
        Require.That(
            !data.HidesSingleClaims,
            "portfolio_id",
            "summed cells do not show individual losses, so large ones cannot be analysed"
        );
        Require.That(inliers is null || data.Rows > 0, "settings.inliers", "needs a policies table");
        Require.That(
            inliers is null || !data.IsSummed,
            "settings.inliers",
            "needs individual policies, not summed cells"
        );

        Factor[] classes = [.. (inliers?.Classes ?? []).Select(column => ClassFactor(column, factors))];
        var search = inliers is null
            ? null
            : InputException.Within("settings.inliers", () => InlierSearch.Run(data, classes, inliers, calculation));
        PerilCap[] perilCaps =
        [
            .. perils.Where(own => own.Cap is not null).Select(own => new PerilCap(own.Peril, own.Cap!.Value)),
        ];
        var ofClaims = new Capping(cap, [], []) { PerilCaps = perilCaps };
        var withThresholds = ofClaims with { Classes = classes, Thresholds = search?.Thresholds ?? [] };
        var capping = inliers is { Apply: true } ? withThresholds : ofClaims;
        var cappedData = InputException.Within("settings", () => capping.Apply(data, calculation));
        var capped = CostsOf(cappedData);
        double kept = Total(capped);

        var (amounts, rows) = SortedClaims(costs, calculation);
        var tail = Tail.Fit(SampleOf(costs, amounts), tailThreshold, calculation);
        PerilLargeLosses[] byPeril =
            perils.Count > 0 ? [.. DescribePerils(data, cappedData, capping, perils, calculation)] : [];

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
        )
        {
            Perils = byPeril,
        };
    }

    private static void Check(IReadOnlyList<PerilLossSettings> perils, RatingData data)
    {
        Require.Distinct(perils.Select(own => own.Peril.Trim()), "settings.perils");
        string[] names = [.. data.Perils.Select(peril => peril.Name)];
        foreach (var (i, own) in perils.Index())
            Require.That(
                names.Any(name => Level.SameName(name, own.Peril)),
                $"settings.perils[{i}].peril",
                $"the portfolio has no peril '{own.Peril}'; it has {string.Join(", ", names)}"
            );
    }

    /// <param name="amounts">Each claim's cost, rising.</param>
    private static LossSample SampleOf(ClaimCosts[] costs, double[] amounts) =>
        costs.Any(peril => peril.Losses is not null)
            ? new LossSample(costs.SelectMany(peril => peril.LossPerClaim()))
            : new LossSample(new EmpiricalSeverity(amounts));

    /// <summary>Each peril that has a claim with a cost.</summary>
    private static IEnumerable<PerilLargeLosses> DescribePerils(
        RatingData data,
        RatingData cappedData,
        Capping capping,
        IReadOnlyList<PerilLossSettings> settings,
        Calculation calculation
    )
    {
        foreach (var (peril, capped) in data.Perils.Zip(cappedData.Perils))
        {
            if (peril.Costs is not { Amounts.Length: > 0 } costs)
                continue;

            var own = settings.FirstOrDefault(listed => Level.SameName(listed.Peril, peril.Name));
            double total = costs.Amounts.Sum();
            double kept = capped.Costs!.Amounts.Sum();
            var tail = own?.TailThreshold is { } threshold
                ? Tail.Fit(SampleOf([costs], [.. costs.PerClaim().Order()]), threshold, calculation)
                : null;
            yield return new PerilLargeLosses(
                peril.Name,
                capping.CapOf(peril.Name),
                total,
                Excess: total - kept,
                Load: total / kept - 1,
                CappedClaims: EntriesCut(costs, capped.Costs),
                tail
            );
        }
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
                    + "which understates the tail. Give a table of individual claims.",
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
