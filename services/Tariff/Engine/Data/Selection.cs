using System.Collections;
using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>Picks and sums the rows of a column.</summary>
internal static class Selection
{
    // A power of two. So many sums for each code still fit the first-level cache.
    private const int Turns = 4;
    private const int MostCodesInTurns = 512;

    /// <summary>0, 1, 2 and so on.</summary>
    public static int[] All(int count) => [.. Enumerable.Range(0, count)];

    /// <remarks>The rows are marked first, since a list that grows would leave as much again in garbage.</remarks>
    public static int[] Where(int count, Func<int, bool> isWanted)
    {
        var marks = new BitArray(count);
        int wanted = 0;
        for (int row = 0; row < count; row++)
        {
            bool isMarked = isWanted(row);
            marks[row] = isMarked;
            wanted += isMarked ? 1 : 0;
        }

        var rows = new int[wanted];
        for (int row = 0, next = 0; next < wanted; row++)
        {
            if (marks[row])
                rows[next++] = row;
        }

        return rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T[] Of<T>(T[] column, int[] rows)
    {
        var picked = new T[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            picked[i] = column[rows[i]];
        return picked;
    }

    /// <summary>A column without the distinct cells that none of its rows has.</summary>
    public static Column WithoutUnusedCells(this Column column)
    {
        int[] used = [.. column.RowCodes.Distinct().Order()];
        var newCodes = new int[column.Levels?.Length ?? column.Numbers!.Length];
        foreach (var (newCode, code) in used.Index())
            newCodes[code] = newCode;

        return Column.Of(
            column.Name,
            column.RowCodes.Recoded(newCodes),
            column.Levels is { } levels ? Of(levels, used) : null,
            column.Numbers is { } numbers ? Of(numbers, used) : null
        );
    }

    /// <param name="codes">By row, each below <paramref name="count"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] SumByCode(RowCodes codes, int count, double[] byRow)
    {
        // Neighbouring rows often share a code, and each addition would wait for the last. So they take turns.
        int turns = count <= MostCodesInTurns ? Turns : 1;
        var parts = new double[count * turns];
        Span<int> buffer = stackalloc int[RowCodes.BlockRows];
        for (int from = 0; from < codes.Count; from += buffer.Length)
        {
            var block = codes.Read(from, buffer);
            var values = byRow.AsSpan(from, block.Length);
            for (int i = 0; i < block.Length; i++)
                parts[block[i] * turns + (i & (turns - 1))] += values[i];
        }

        if (turns == 1)
            return parts;
        var sums = new double[count];
        for (int part = 0; part < parts.Length; part++)
            sums[part / turns] += parts[part];
        return sums;
    }
}
