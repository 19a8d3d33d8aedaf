using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>Each observation's cell in a table: its row, or with two sides row × columns + column.</summary>
/// <remarks>The sides are kept apart, mostly in a byte each, so that all the pairs of a factor share its codes.</remarks>
internal sealed record RowCells(int Count, RowCodes Rows, RowCodes? Columns = null, int ColumnCount = 1)
{
    public int this[int observation] =>
        Columns is null ? Rows[observation] : Rows[observation] * ColumnCount + Columns[observation];

    /// <summary>Multiplies each observation's value by the number of its cell.</summary>
    /// <param name="first">The observation of the first value.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Multiply(Span<double> values, double[] byCell, int first = 0)
    {
        Span<int> buffer = stackalloc int[2 * RowCodes.BlockRows];
        for (int from = 0; from < values.Length; from += RowCodes.BlockRows)
        {
            var block = values.Slice(from, Math.Min(RowCodes.BlockRows, values.Length - from));
            var cells = Read(first + from, block.Length, buffer);
            for (int i = 0; i < block.Length; i++)
                block[i] *= byCell[cells[i]];
        }
    }

    /// <summary>Adds each observation's value to the sum of its cell.</summary>
    /// <param name="first">The observation of the first value.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Add(ReadOnlySpan<double> values, double[] sums, int first)
    {
        Span<int> buffer = stackalloc int[2 * RowCodes.BlockRows];
        for (int from = 0; from < values.Length; from += RowCodes.BlockRows)
        {
            var block = values.Slice(from, Math.Min(RowCodes.BlockRows, values.Length - from));
            var cells = Read(first + from, block.Length, buffer);
            for (int i = 0; i < block.Length; i++)
                sums[cells[i]] += block[i];
        }
    }

    /// <param name="buffer">With room for twice the count.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> Read(int first, int count, Span<int> buffer)
    {
        var cells = buffer[..count];
        Rows.CopyTo(first, cells);
        if (Columns is null)
            return cells;

        var columns = buffer.Slice(count, count);
        Columns.CopyTo(first, columns);
        int width = ColumnCount;
        int i = 0;
        for (; i + Vector<int>.Count <= count; i += Vector<int>.Count)
            (new Vector<int>(cells[i..]) * width + new Vector<int>(columns[i..])).CopyTo(cells[i..]);
        for (; i < count; i++)
            cells[i] = cells[i] * width + columns[i];
        return cells;
    }
}
