using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>Each observation's cell in a table: its row, or with two sides row × columns + column.</summary>
internal sealed record RowCells(int Count, int[] Rows, int[]? Columns = null, int ColumnCount = 1)
{
    public int this[int observation] =>
        Columns is null ? Rows[observation] : Rows[observation] * ColumnCount + Columns[observation];
}

/// <summary>By cell, the two sums from which a table's loss follows exactly, whatever its effects become.</summary>
internal sealed record CellSums(double[] Fitted, double[] Actual);

/// <summary>The observations under the present fit, in the form that makes a change of one table cheap.</summary>
/// <remarks>
/// With variance power p, an observation has fitted = exposure·rate^(2 − p) and actual = total·rate^(1 − p). Its loss
/// has the slope actual − fitted in η. A change in a table multiplies both by a number for each cell, so a pass takes
/// no exponential, and only observations with claims have an actual.
/// </remarks>
internal sealed class WorkingRows
{
    // Chunks depend on the data alone, so threads cannot change a sum.
    private const int LeastChunk = 1 << 16;
    private const int MostChunks = 16;

    private readonly Calculation _calculation;
    private readonly double[] _fitted;
    private readonly int[] _withClaims;
    private readonly double[] _actual;
    private readonly int _chunks;

    /// <param name="observations">With the present rates as their offset.</param>
    public WorkingRows(Observations observations, double power, Calculation calculation)
    {
        _calculation = calculation;
        Power = power;
        _fitted = [.. observations.Exposure];
        _withClaims = Selection.Where(observations.Count, i => observations.Observed[i] > 0);
        _actual = Selection.Of(observations.Observed, _withClaims);
        _chunks = Math.Clamp(_fitted.Length / LeastChunk, 1, MostChunks);
    }

    public double Power { get; }

    public int Count => _fitted.Length;

    public CellSums Sum(RowCells cells)
    {
        var parts = new double[_chunks][];
        _calculation.For(_chunks, chunk => parts[chunk] = SumFitted(cells, RangeOf(chunk)));
        double[] fitted = parts[0];
        foreach (double[] part in parts.Skip(1))
        {
            for (int cell = 0; cell < fitted.Length; cell++)
                fitted[cell] += part[cell];
        }

        return new CellSums(fitted, SumActual(cells));
    }

    /// <summary>Adds an amount to the η of each cell.</summary>
    public void Shift(RowCells cells, double[] change)
    {
        if (Power != 2)
        {
            double[] growth = Array.ConvertAll(change, amount => Math.Exp((2 - Power) * amount));
            _calculation.For(_chunks, chunk => Multiply(_fitted, cells, growth, RangeOf(chunk)));
        }

        if (Power != 1)
            MultiplyActual(cells, Array.ConvertAll(change, amount => Math.Exp((1 - Power) * amount)));
    }

    /// <summary>The squared slopes and the information, each summed. Their ratio estimates the dispersion.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double SquaredSlopes, double Information) Residuals()
    {
        double squares = Vectors.Dot(_fitted, _fitted, Count);
        for (int i = 0; i < _actual.Length; i++)
            squares += _actual[i] * (_actual[i] - 2 * _fitted[_withClaims[i]]);
        return (Math.Max(0, squares), _fitted.Sum());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(double[] values, RowCells cells, double[] byCell, Range range)
    {
        var part = values.AsSpan(range);
        var rows = cells.Rows.AsSpan(range);
        if (cells.Columns is null)
        {
            for (int i = 0; i < part.Length; i++)
                part[i] *= byCell[rows[i]];
            return;
        }

        var columns = cells.Columns.AsSpan(range);
        int width = cells.ColumnCount;
        for (int i = 0; i < part.Length; i++)
            part[i] *= byCell[rows[i] * width + columns[i]];
    }

    private Range RangeOf(int chunk) =>
        (int)((long)Count * chunk / _chunks)..(int)((long)Count * (chunk + 1) / _chunks);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] SumFitted(RowCells cells, Range range)
    {
        var sums = new double[cells.Count];
        var fitted = _fitted.AsSpan(range);
        var rows = cells.Rows.AsSpan(range);
        if (cells.Columns is null)
        {
            for (int i = 0; i < fitted.Length; i++)
                sums[rows[i]] += fitted[i];
            return sums;
        }

        var columns = cells.Columns.AsSpan(range);
        int width = cells.ColumnCount;
        for (int i = 0; i < fitted.Length; i++)
            sums[rows[i] * width + columns[i]] += fitted[i];
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] SumActual(RowCells cells)
    {
        var sums = new double[cells.Count];
        for (int i = 0; i < _actual.Length; i++)
            sums[cells[_withClaims[i]]] += _actual[i];
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyActual(RowCells cells, double[] byCell)
    {
        for (int i = 0; i < _actual.Length; i++)
            _actual[i] *= byCell[cells[_withClaims[i]]];
    }
}
