namespace Ratewright.Portfolios;

/// <summary>
/// Notices an average cost per claim that is taken for a row's total, and a total taken for an average.
/// </summary>
internal sealed class CostKindGuard(PolicyRows policies, Calculation calculation)
{
    private const int SampleRows = 5_000;

    public void Check(PerilCells peril, ClaimCosts? costs)
    {
        if (peril.Counts is null || costs is null || !costs.Counts.Any(count => count > 1))
            return;
        double[] counts = Array.ConvertAll(costs.Counts, count => (double)count);
        var columns = peril.Columns;
        if (columns.ClaimAmount.Length > 0)
        {
            CheckTotal(columns.ClaimAmount, columns.ClaimCount, counts, costs.Amounts);
        }
        else if (columns.ClaimAverage.Length > 0)
        {
            double[] averages = [.. costs.Amounts.Zip(counts, (total, count) => total / count)];
            CheckAverage(columns.ClaimAverage, columns.ClaimCount, counts, averages);
        }
    }

    private static double[] ValuesOf(TextColumn column) =>
        column.ByRow([.. column.AsNumbers().Select(cell => double.IsNaN(cell.ByPoint) ? cell.ByComma : cell.ByPoint)]);

    private void CheckTotal(string column, string countColumn, double[] counts, double[] totals)
    {
        var sign = CostEvidence.OfName(column);
        if (sign == CostSign.None)
            sign = CostEvidence.OfGrowth(counts, totals);
        bool isSuspect = sign == CostSign.Average || (sign == CostSign.None && CostEvidence.IsNamedSeverity(column));
        if (!isSuspect || SignOfTwins(column, countColumn) == CostSign.Total)
            return;
        double ratio = totals.Zip(counts, (total, count) => total * count).Sum() / totals.Sum();
        calculation.Warn(
            "total_looks_like_average",
            $"Column '{column}' is taken as each row's total cost, but looks like an average cost per claim. "
                + $"If it is one, the cost is {ratio:N2} times as high, and every price is too low: "
                + "name it as claim_average."
        );
    }

    private void CheckAverage(string column, string countColumn, double[] counts, double[] averages)
    {
        var sign = SignOfTwins(column, countColumn);
        if (sign == CostSign.None)
            sign = CostEvidence.OfName(column);
        if (sign == CostSign.None)
            sign = CostEvidence.OfGrowth(counts, averages);
        if (sign != CostSign.Total)
            return;
        double ratio = averages.Zip(counts, (average, count) => average * count).Sum() / averages.Sum();
        calculation.Warn(
            "average_looks_like_total",
            $"Column '{column}' is taken as an average cost per claim, but looks like each row's total. "
                + $"If it is one, the cost and the prices are {ratio:N2} times what they should be: "
                + "name it as claim_amount."
        );
    }

    /// <summary>What the other columns of the file's first rows show.</summary>
    private CostSign SignOfTwins(string column, string countColumn)
    {
        var sample = policies.Source.TrySample(policies.Table.Raw, SampleRows, calculation);
        if (sample?.Find(column) is not { } cost || sample.Find(countColumn) is not { } count)
            return CostSign.None;
        double[] counts = ValuesOf(count);
        double[] costs = ValuesOf(cost);
        return sample
            .Columns.Where(other => other != cost && other.HoldsNumbers())
            .Select(other => CostEvidence.OfTwin(counts, costs, ValuesOf(other)))
            .FirstOrDefault(sign => sign != CostSign.None);
    }
}
