namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// One side of a table being fitted: the row of each of a factor's positions. Ordered positions keep their order.
/// </summary>
internal sealed record TableRows(FactorScale Scale, int[] RowOfPosition)
{
    private const int MostOrderedInPair = 24;
    private const int MostLevelsInPair = 32;

    public int Count { get; } = RowOfPosition.Max() + 1;

    /// <summary>How many rows, from the first, are in order.</summary>
    public int Ordered => Scale.Ordered == 0 ? 0 : RowOfPosition[Scale.Ordered - 1] + 1;

    public CodedFactor Factor => Scale.Factor;

    public Monotone Monotone => Factor.Factor.Monotone;

    /// <summary>By row.</summary>
    public double[] Years => Selection.SumByCode(RowOfPosition, Count, Scale.Years);

    public static TableRows Finest(FactorScale scale) => new(scale, Selection.All(scale.Years.Length));

    /// <summary>
    /// Rows few enough for a pair: bins of about equal exposure, or the largest levels and one row for the rest.
    /// </summary>
    public static TableRows Coarse(FactorScale scale)
    {
        if (scale.Ordered > 0)
            return OfOrdered(scale, NumberSpread.Group(scale.Years[..scale.Ordered], MostOrderedInPair));

        int[] levels = Selection.All(scale.Years.Length);
        if (levels.Length <= MostLevelsInPair)
            return Finest(scale);
        int[] largest =
        [
            .. levels.OrderByDescending(level => (float)scale.Years[level]).Take(MostLevelsInPair - 1).Order(),
        ];
        int[] rowOfLevel = Array.ConvertAll(levels, _ => largest.Length);
        foreach (var (row, level) in largest.Index())
            rowOfLevel[level] = row;
        return new TableRows(scale, rowOfLevel);
    }

    /// <param name="rowOfOrdered">The row of each ordered position. Missing values get one more.</param>
    public static TableRows OfOrdered(FactorScale scale, int[] rowOfOrdered) =>
        new(scale, scale.Years.Length > scale.Ordered ? [.. rowOfOrdered, rowOfOrdered[^1] + 1] : rowOfOrdered);

    /// <summary>Rows that positions share if, and only if, they have the same key.</summary>
    public static TableRows ByKey<TKey>(FactorScale scale, Func<int, TKey> keyOfPosition)
        where TKey : notnull
    {
        Dictionary<TKey, int> rowOfKey = [];
        int RowOf(int position)
        {
            var key = keyOfPosition(position);
            rowOfKey.TryAdd(key, rowOfKey.Count);
            return rowOfKey[key];
        }

        return new TableRows(scale, Array.ConvertAll(Selection.All(scale.Years.Length), RowOf));
    }

    /// <summary>Each observation's row.</summary>
    public RowCodes On(Observations observations) =>
        observations.CodesOf(Factor.Codes).Recoded(Selection.Of(RowOfPosition, Scale.PositionOfCode));

    /// <summary>
    /// For each of these rows, the row of another side of the same factor that holds its first position.
    /// </summary>
    public int[] Within(TableRows other)
    {
        var rows = new int[Count];
        for (int position = RowOfPosition.Length - 1; position >= 0; position--)
            rows[RowOfPosition[position]] = other.RowOfPosition[position];
        return rows;
    }
}
