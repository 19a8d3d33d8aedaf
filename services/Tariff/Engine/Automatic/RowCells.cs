using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Each observation's cell in a table: its row, or with two sides row × columns + column.</summary>
/// <remarks>
/// The sides are kept apart, mostly in a byte each, so that all the pairs of a factor share its codes.
/// </remarks>
internal sealed record RowCells(int Count, RowCodes Rows, RowCodes? Columns = null, int ColumnCount = 1)
{
    /// <summary>
    /// By side and code, its row, where the codes are a column's own; null where they are rows already.
    /// </summary>
    private int[][]? RowOfCode { get; init; }

    public int this[int observation] =>
        Columns is null
            ? RowAt(0, Rows[observation])
            : RowAt(0, Rows[observation]) * ColumnCount + RowAt(1, Columns[observation]);

    /// <summary>A table's cells, read from its factors' own codes. It takes no memory, and is slower to read.</summary>
    /// <param name="onRows">Gives the codes of the observations from those of the portfolio's rows.</param>
    public static RowCells Of(TermSide[] sides, Func<RowCodes, RowCodes> onRows)
    {
        Categories[] read = Array.ConvertAll(sides, side => side.Rows());
        int width = read is [_, var second] ? second.Labels.Length : 1;
        var columns = read.Length == 2 ? onRows(read[1].Codes) : null;
        return new RowCells(read[0].Labels.Length * width, onRows(read[0].Codes), columns, width)
        {
            RowOfCode = Array.ConvertAll(read, side => side.LevelOfCode),
        };
    }

    /// <summary>A figure of the observations, summed by cell.</summary>
    public double[] Sum(double[] byObservation)
    {
        var sums = new double[Count];
        Add(byObservation, sums, 0);
        return sums;
    }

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

    private int RowAt(int side, int code) => RowOfCode?[side][code] ?? code;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadSide(int side, RowCodes codes, int first, Span<int> rows)
    {
        codes.CopyTo(first, rows);
        if (RowOfCode?[side] is not { } rowOfCode)
            return;
        foreach (ref int row in rows)
            row = rowOfCode[row];
    }

    /// <param name="buffer">With room for twice the count.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> Read(int first, int count, Span<int> buffer)
    {
        var cells = buffer[..count];
        ReadSide(0, Rows, first, cells);
        if (Columns is null)
            return cells;

        var columns = buffer.Slice(count, count);
        ReadSide(1, Columns, first, columns);
        int width = ColumnCount;
        int i = 0;
        for (; i + Vector<int>.Count <= count; i += Vector<int>.Count)
            (new Vector<int>(cells[i..]) * width + new Vector<int>(columns[i..])).CopyTo(cells[i..]);
        for (; i < count; i++)
            cells[i] = cells[i] * width + columns[i];
        return cells;
    }
}
