namespace Ratewright.StudyFiles;

/// <summary>One peril's columns in a table of policies. It has a count, a cost or both.</summary>
/// <param name="CostIsAverage">The cost is per claim, and not the row's total.</param>
internal sealed record PerilChoice(Choice? Count, Choice? Cost, bool CostIsAverage = false)
{
    public string Name => (Cost ?? Count)!.Column.Name;

    public double ClaimsOf(int row)
    {
        if (Count is not null)
            return Count.Column.OrZero(row);
        return Cost!.Column[row] > 0 ? 1 : 0;
    }

    public double CostOf(int row)
    {
        double cost = Cost?.Column.OrZero(row) ?? 0;
        return CostIsAverage ? cost * ClaimsOf(row) : cost;
    }
}

/// <summary>How much of a claim's cost a column's name says that it holds, from least to most.</summary>
internal enum Wholeness
{
    ReserveOrRecovery,
    Paid,
    Unsaid,
    Whole,
}

/// <summary>What the names and the values of single columns say about whether they count claims or cost them.</summary>
internal static class ClaimColumns
{
    // Claims vary more than this about their mean, and ages, powers and most values less.
    public const double LeastVariationOfClaims = 0.6;

    public static bool IsNamedAsCost(ColumnProfile column) =>
        column.IsNamed(Names.Amount)
        && !column.IsNamed(Names.Premium)
        && (!column.IsNamed(Names.OtherMoney) || column.IsNamed(Names.Claim))
        && !column.IsNamed(Names.Ratio)
        && !(column.IsNamed(Names.Count) && column.IsWhole && column.Mean < 20);

    public static bool IsNamedAsCount(ColumnProfile column) =>
        column.IsNamed(Names.Claim)
        && !IsNamedAsCost(column)
        && !column.IsNamed(Names.ClaimFree)
        && !column.IsNamed(Names.Average);

    public static bool CouldCount(ColumnProfile column) =>
        column.IsWhole
        && column.Min >= 0
        && column.Sum > 0
        && !IsNamedAsCost(column)
        && !PeriodFinder.HoldsYears(column);

    /// <summary>Many rows have no claim, and of the others most have one, fewer two, and so on.</summary>
    public static bool HasShapeOfCount(ColumnProfile column)
    {
        int RowsWith(int claims) => column.RowsWhere(value => value == claims);
        int rowsWithNone = column.Rows - column.RowsWhere(value => value > 0);
        return rowsWithNone > RowsWith(1) && RowsWith(1) > RowsWith(2) && RowsWith(2) + 2 >= RowsWith(3);
    }

    /// <summary>Its positive values are many, and vary as widely as claims do.</summary>
    public static bool HasShapeOfCost(ColumnProfile column)
    {
        int rowsWithCost = column.RowsWhere(value => value > 0);
        bool hasManyValues = column.Distinct > Math.Max(4, Math.Min(50, rowsWithCost / 2));
        return hasManyValues && column.Variation() > LeastVariationOfClaims;
    }

    /// <summary>
    /// Whether a column numbers the claims. One named just <c>Claim</c> may be their cost, which has cents or a long
    /// tail, as numbers that are given out in turn have not.
    /// </summary>
    public static bool IsClaimNumber(ColumnProfile column)
    {
        const double LeastSkewOfCosts = 1.25;
        if (!column.IsNamed(Names.ClaimId))
            return false;
        if (!column.IsNumber || !column.IsNamed(Names.BareCount))
            return true;
        bool hasLongTail = column.Mean > LeastSkewOfCosts * column.Quantile(0.5) && HasShapeOfCost(column);
        return column.IsWhole && !hasLongTail;
    }

    public static Wholeness WholenessOf(ColumnProfile column)
    {
        if (column.IsNamed(Names.Reserve) || column.IsNamed(Names.Recovery))
            return Wholeness.ReserveOrRecovery;
        if (column.IsNamed(Names.Paid))
            return Wholeness.Paid;
        return column.IsNamed(Names.WholeCost) ? Wholeness.Whole : Wholeness.Unsaid;
    }
}
