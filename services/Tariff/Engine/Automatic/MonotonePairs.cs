namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Makes the whole rate monotone in a factor, at every level of its partners, by changing its pairs as little as may
/// be.
/// </summary>
/// <remarks>
/// A pair may go against the direction only where the main effect makes up for it. Pairs take their turns: each may
/// use what the main effect and the earlier pairs leave, at their worst.
/// </remarks>
internal sealed class MonotonePairs
{
    // Cells without data still need a weight, to follow their neighbours.
    private const double LeastWeight = 1e-9;

    // A step this small against the direction is rounding.
    private const double Rounding = 1e-13;

    // By monotone factor and ordered position: how far the rate has surely moved in its direction, on the log scale.
    private readonly Dictionary<CodedFactor, double[]> _assured = [];

    /// <param name="tables">Main effects before pairs.</param>
    public static FittedTable[] Enforce(FittedTable[] tables)
    {
        var pairs = new MonotonePairs();
        return Array.ConvertAll(tables, pairs.Admit);
    }

    private static double SignOf(TableRows side) => side.Monotone == Monotone.Rising ? 1 : -1;

    /// <summary>
    /// The rising sequence nearest to some values: neighbours out of order are pooled, over and over.
    /// </summary>
    private static double[] Rising(double[] values, double[] weights)
    {
        Stack<(double Mean, double Weight, int Count)> pools = [];
        foreach (var (value, weight) in values.Zip(weights))
        {
            var pool = (Mean: value, Weight: Math.Max(weight, LeastWeight), Count: 1);
            while (pools.TryPeek(out var before) && before.Mean > pool.Mean)
            {
                double joint = pools.Pop().Weight + pool.Weight;
                double mean = (before.Mean * before.Weight + pool.Mean * pool.Weight) / joint;
                pool = (mean, joint, before.Count + pool.Count);
            }

            pools.Push(pool);
        }

        return [.. pools.Reverse().SelectMany(pool => Enumerable.Repeat(pool.Mean, pool.Count))];
    }

    /// <summary>By step between ordered rows, the least that the table moves in the side's direction.</summary>
    private static double[] LeastSteps(FittedTable table, int side)
    {
        double sign = SignOf(table.Sides[side]);
        double LeastAt(int row) =>
            table
                .CellsAt(side, row)
                .Zip(table.CellsAt(side, row + 1), (cell, next) => sign * (table.Effects[next] - table.Effects[cell]))
                .Min();
        return [.. Enumerable.Range(0, table.Sides[side].Ordered - 1).Select(LeastAt)];
    }

    private FittedTable Admit(FittedTable table)
    {
        int[] sides = Selection.Where(table.Sides.Length, side => table.Sides[side].Monotone != Monotone.Unspecified);
        if (table.Source.IsPair && sides.Any(side => FallsAnywhere(AssuredWith(table, side))))
        {
            // With two monotone sides, the same weights in every line keep the first in order while the second is
            // mended.
            foreach (int side in sides)
                table = table.Parted(side, RowsOfAssured(table.Sides[side]));
            foreach (int side in sides)
                table = Mended(table, side, byYears: sides.Length == 2);
        }

        foreach (int side in sides)
            _assured[table.Sides[side].Factor] = AssuredWith(table, side);
        return table;
    }

    private static bool FallsAnywhere(double[] effects) =>
        effects.Zip(effects.Skip(1)).Any(step => step.Second < step.First - Rounding);

    private double[] Assured(TableRows side) =>
        _assured.GetValueOrDefault(side.Factor) ?? new double[side.Scale.Ordered];

    /// <summary>What is assured once this table is in the tariff too.</summary>
    private double[] AssuredWith(FittedTable table, int side)
    {
        var rows = table.Sides[side];
        var climbed = new double[rows.Ordered];
        foreach (var (row, step) in LeastSteps(table, side).Index())
            climbed[row + 1] = climbed[row] + step;
        return [.. Assured(rows).Select((assured, position) => assured + climbed[rows.RowOfPosition[position]])];
    }

    /// <summary>The side's rows, parted wherever what is assured moves.</summary>
    private TableRows RowsOfAssured(TableRows side)
    {
        double[] assured = Assured(side);
        var rowOfOrdered = new int[assured.Length];
        for (int position = 1; position < assured.Length; position++)
        {
            bool moves = Math.Abs(assured[position] - assured[position - 1]) > Rounding;
            bool startsRow = moves || side.RowOfPosition[position] != side.RowOfPosition[position - 1];
            rowOfOrdered[position] = rowOfOrdered[position - 1] + (startsRow ? 1 : 0);
        }

        return TableRows.OfOrdered(side.Scale, rowOfOrdered);
    }

    private FittedTable Mended(FittedTable table, int side, bool byYears)
    {
        var rows = table.Sides[side];
        double sign = SignOf(rows);
        double[] assured = Selection.Of(Assured(rows), rows.Within(TableRows.Finest(rows.Scale))[..rows.Ordered]);
        double[] effects = [.. table.Effects];
        for (int partner = 0; partner < table.Sides[1 - side].Count; partner++)
        {
            int[] line = table.CellsAt(1 - side, partner)[..rows.Ordered];
            double[] whole = [.. line.Select((cell, row) => assured[row] + sign * effects[cell])];
            double[] mended = Rising(whole, byYears ? rows.Years : Selection.Of(table.Information, line));
            foreach (var (row, cell) in line.Index())
                effects[cell] = sign * (mended[row] - assured[row]);
        }

        return table with
        {
            Effects = effects,
        };
    }
}
