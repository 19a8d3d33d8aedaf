namespace Ratewright.Tariff.Engine;

/// <summary>Several sums in one pass over many rows, on all cores.</summary>
internal static class RowParts
{
    private const int RowsInPart = 1 << 15;

    /// <summary>
    /// Runs <paramref name="ofPart"/>(from, to) over fixed parts, so that the threads cannot change a total.
    /// </summary>
    /// <returns>In the order of the rows.</returns>
    public static T[] Parts<T>(this Calculation calculation, int rows, Func<int, int, T> ofPart)
    {
        var parts = new T[(rows + RowsInPart - 1) / RowsInPart];
        calculation.For(parts.Length, part =>
            parts[part] = ofPart(part * RowsInPart, Math.Min(rows, (part + 1) * RowsInPart))
        );
        return parts;
    }
}
