namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Shortens a table by joining the neighbouring bins that differ least, as in Ward's clustering.</summary>
internal static class BinMerger
{
    public const double DefaultShare = 0.0025;

    // In deviance over the dispersion. No data could tell a table from one that is this near it.
    private const double UnseenLoss = 0.25;

    // An automatic model keeps weak tables, of which that would be too large a part. They may lose this much, and one
    // that is fading out only this share, so that it does not vanish at once.
    private const double UnseenLossIfAutomatic = 0.05;
    private const double MostShareUnseen = 0.1;

    /// <summary>Bands that the user chose are kept; only the bins of a number are joined.</summary>
    public static bool HasBins(FittedTable table) => table.Sides.Any(side => side.Factor.Factor.IsNumeric);

    /// <param name="share">Of the table's variation that may be lost.</param>
    public static FittedTable Merge(FittedTable table, double share)
    {
        double variation = Variation(table);
        bool isAutomatic = table.Source.Belief is not null;
        double unseen = isAutomatic ? Math.Min(UnseenLossIfAutomatic, MostShareUnseen * variation) : UnseenLoss;
        double allowed = share > 0 ? Math.Max(share * variation, unseen) : 0;
        while (CheapestJoin(table) is var (side, row, cost) && cost <= allowed)
        {
            allowed -= cost;
            var rows = table.Sides[side];
            int[] rowOfPosition = Array.ConvertAll(rows.RowOfPosition, own => own > row ? own - 1 : own);
            table = table.Joined(side, new TableRows(rows.Scale, rowOfPosition));
        }

        return table;
    }

    /// <summary>Σ information × (effect − mean)²: about the deviance that the table removes.</summary>
    private static double Variation(FittedTable table)
    {
        double mean = Vectors.Dot(table.Information, table.Effects, table.Cells) / table.Information.Sum();
        return table
            .Effects.Zip(table.Information, (effect, information) => information * Math.Pow(effect - mean, 2))
            .Sum();
    }

    /// <returns>The row to join with the next; null if there is none.</returns>
    private static (int Side, int Row, double Cost)? CheapestJoin(FittedTable table)
    {
        (int Side, int Row, double Cost)? cheapest = null;
        foreach (var (side, rows) in table.Sides.Index().Where(side => side.Item.Factor.Factor.IsNumeric))
        {
            for (int row = 0; row < rows.Ordered - 1; row++)
            {
                double cost = table
                    .CellsAt(side, row)
                    .Zip(table.CellsAt(side, row + 1), (cell, next) => CostOf(table, cell, next))
                    .Sum();
                if (cheapest is null || cost < cheapest.Value.Cost)
                    cheapest = (side, row, cost);
            }
        }

        return cheapest;
    }

    private static double CostOf(FittedTable table, int cell, int next)
    {
        double joint = table.Information[cell] + table.Information[next];
        double weight = joint > 0 ? table.Information[cell] * table.Information[next] / joint : 0;
        return weight * Math.Pow(table.Effects[cell] - table.Effects[next], 2);
    }
}
