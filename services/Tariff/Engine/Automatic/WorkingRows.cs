using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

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

    // So many observations stay in the processor's cache while every table takes its turn at them.
    private const int CachedRows = 4 * RowCodes.BlockRows;

    private readonly Calculation _calculation;
    private readonly double[] _fitted;
    private readonly int[] _withClaims;
    private readonly double[] _actual;
    private readonly int _chunks;

    // Changes wait for the next sum, so that the observations are fetched from memory once for both.
    private readonly List<(RowCells Cells, double[] Growth)> _waiting = [];

    // The actuals of counts never change, so each table sums them once.
    private readonly Dictionary<RowCells, double[]> _claimsByCell = [];

    /// <param name="rates">By observation. The array is taken over.</param>
    public WorkingRows(Observations observations, double[] rates, double power, Calculation calculation)
    {
        _calculation = calculation;
        Power = power;
        _withClaims = Selection.Where(observations.Count, i => observations.Observed[i] > 0);
        _actual = Array.ConvertAll(_withClaims, i => observations.Observed[i] * Weight(rates[i]));
        _fitted = rates;
        for (int i = 0; i < rates.Length; i++)
            _fitted[i] = observations.Exposure[i] * rates[i] * Weight(rates[i]);
        _chunks = Math.Clamp(_fitted.Length / LeastChunk, 1, MostChunks);
    }

    public double Power { get; }

    public int Count => _fitted.Length;

    public CellSums Sum(RowCells cells) => Sum([cells])[0];

    /// <summary>The sums of several tables, in one pass.</summary>
    public CellSums[] Sum(IReadOnlyList<RowCells> tables)
    {
        var parts = new double[_chunks][][];
        _calculation.For(_chunks, chunk => parts[chunk] = Pass(tables, chunk));
        _waiting.Clear();

        CellSums Gather(RowCells cells, int table)
        {
            double[] fitted = parts[0][table];
            foreach (double[][] part in parts.Skip(1))
            {
                for (int cell = 0; cell < fitted.Length; cell++)
                    fitted[cell] += part[table][cell];
            }

            return new CellSums(fitted, ActualBy(cells));
        }

        return [.. tables.Select(Gather)];
    }

    /// <summary>Adds an amount to the η of each cell.</summary>
    public void Shift(RowCells cells, double[] change)
    {
        if (Power != 2)
            _waiting.Add((cells, Array.ConvertAll(change, amount => Math.Exp((2 - Power) * amount))));
        if (Power != 1)
            MultiplyActual(cells, Array.ConvertAll(change, amount => Math.Exp((1 - Power) * amount)));
    }

    /// <summary>Moves every η to where a flat rate fits best.</summary>
    /// <returns>By how much.</returns>
    public double Balance()
    {
        double level = Math.Log(_actual.Sum() / Residuals().Information);
        double ofFitted = Math.Exp((2 - Power) * level);
        double ofActual = Math.Exp((1 - Power) * level);
        for (int i = 0; i < _fitted.Length; i++)
            _fitted[i] *= ofFitted;
        for (int i = 0; i < _actual.Length; i++)
            _actual[i] *= ofActual;
        return level;
    }

    /// <summary>The squared slopes and the information, each summed. Their ratio estimates the dispersion.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double SquaredSlopes, double Information) Residuals()
    {
        Sum([]);
        double squares = Vectors.Dot(_fitted, _fitted, Count);
        for (int i = 0; i < _actual.Length; i++)
            squares += _actual[i] * (_actual[i] - 2 * _fitted[_withClaims[i]]);
        return (Math.Max(0, squares), _fitted.Sum());
    }

    private double Weight(double rate) => Power == 1 ? 1 : Math.Pow(rate, 1 - Power);

    /// <summary>Makes the waiting changes in one chunk, and sums what is then fitted there.</summary>
    /// <returns>By table and cell.</returns>
    private double[][] Pass(IReadOnlyList<RowCells> tables, int chunk)
    {
        double[][] sums = [.. tables.Select(cells => new double[cells.Count])];
        int end = (int)((long)Count * (chunk + 1) / _chunks);
        for (int first = (int)((long)Count * chunk / _chunks); first < end; first += CachedRows)
        {
            var fitted = _fitted.AsSpan(first, Math.Min(CachedRows, end - first));
            foreach (var (cells, growth) in _waiting)
                cells.Multiply(fitted, growth, first);
            for (int table = 0; table < sums.Length; table++)
                tables[table].Add(fitted, sums[table], first);
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] ActualBy(RowCells cells)
    {
        if (_claimsByCell.TryGetValue(cells, out double[]? known))
            return known;
        var sums = new double[cells.Count];
        for (int i = 0; i < _actual.Length; i++)
            sums[cells[_withClaims[i]]] += _actual[i];
        if (Power == 1)
            _claimsByCell[cells] = sums;
        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MultiplyActual(RowCells cells, double[] byCell)
    {
        for (int i = 0; i < _actual.Length; i++)
            _actual[i] *= byCell[cells[_withClaims[i]]];
    }
}
