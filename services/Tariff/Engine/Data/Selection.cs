using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>Picks and sums the rows of a column.</summary>
internal static class Selection
{
    /// <summary>0, 1, 2 and so on.</summary>
    public static int[] All(int count) => [.. Enumerable.Range(0, count)];

    public static int[] Where(int count, Func<int, bool> isWanted) => [.. Enumerable.Range(0, count).Where(isWanted)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T[] Of<T>(T[] column, int[] rows)
    {
        var picked = new T[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            picked[i] = column[rows[i]];
        return picked;
    }

    /// <param name="codes">By row, each below <paramref name="count"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] SumByCode(RowCodes codes, int count, double[] byRow)
    {
        var sums = new double[count];
        Span<int> buffer = stackalloc int[RowCodes.BlockRows];
        for (int from = 0; from < codes.Count; from += buffer.Length)
        {
            var block = codes.Read(from, buffer);
            var values = byRow.AsSpan(from, block.Length);
            for (int i = 0; i < block.Length; i++)
                sums[block[i]] += values[i];
        }

        return sums;
    }
}
