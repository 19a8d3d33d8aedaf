namespace Ratewright.StudyFiles;

/// <summary>
/// Tells a row's total cost from its average cost per claim: a total grows with the count, and an average does not.
/// </summary>
internal static class CostKind
{
    // Halfway between an average's elasticity, 0, and a total's, 1.
    private const double Halfway = 0.5;

    // Second claims are often cheaper than first ones, so a total may well fall short of halfway, but hardly of this.
    private const double LeastOfTotals = 0.25;

    // Among summed cells, the rank correlation with the count that a total passes.
    private const double LeastCorrelationOfTotals = 0.6;
    private const int FewestRows = 8;

    private enum Sign
    {
        None,
        Total,
        Average,
    }

    public static PerilChoice Judge(TableProfile table, Choice count, Choice cost)
    {
        bool isNamedAverage = cost.Column.IsNamed(Names.Average);
        string grows = $"it grows with {count.Column.Name}";
        string isFlat = $"it does not grow with {count.Column.Name}";
        PerilChoice Total(Verdict verdict) => new(count, cost with { Verdict = verdict });
        PerilChoice Average(Verdict verdict) => new(count, cost with { Verdict = verdict }, CostIsAverage: true);

        // With one claim a row the two are the same.
        if (count.Column.Max <= 1)
            return Total(cost.Verdict);
        return SignOfValues(table, count.Column, cost.Column) switch
        {
            Sign.Total when isNamedAverage => Total(
                Verdict.Unsure($"its name says an average, but {grows} as a total does")
            ),
            Sign.Total => Total(cost.Verdict),
            Sign.Average when isNamedAverage => Average(Verdict.Sure($"an average per claim: {isFlat}")),
            Sign.Average => Average(
                Verdict.Unsure($"{isFlat}, so it is taken as an average; for a total, write claim_amount")
            ),
            _ when isNamedAverage => Average(
                Verdict.Unsure("an average per claim, by its name; for a total, write claim_amount")
            ),
            _ when cost.Verdict.IsUnsure || cost.Column.IsNamed(Names.WholeCost) => Total(cost.Verdict),
            _ => Total(Verdict.Unsure("taken as the row's total; for an average per claim, write claim_average")),
        };
    }

    private static Sign SignOfValues(TableProfile table, ColumnProfile count, ColumnProfile cost)
    {
        bool HasBoth(int row) => count[row] > 0 && cost[row] > 0;
        int[] sample = Sample.RowsWhere(table.Rows, HasBoth);
        if (sample.Length < FewestRows)
            return Sign.None;
        if (sample.Average(row => count[row]) >= Thresholds.ClaimsPerRowOfCells)
        {
            double correlation = Sample.RankCorrelation(sample, row => count[row], row => cost[row]);
            return correlation > LeastCorrelationOfTotals ? Sign.Total : Sign.Average;
        }

        // The largest claims are capped, or a few of them would decide.
        double cap = sample.Select(row => cost[row]).Order().ElementAt((int)(Thresholds.NearlyAll * sample.Length));
        var growth = Elasticity.Of(table.Rows, row => HasBoth(row) ? count[row] : 0, row => Math.Min(cost[row], cap));
        if (growth.Value >= Halfway && growth.IsSurelyAbove(LeastOfTotals))
            return Sign.Total;
        return growth.Value < LeastOfTotals && growth.IsSurelyBelow(Halfway) ? Sign.Average : Sign.None;
    }
}
