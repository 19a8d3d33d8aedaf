using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The penalised information matrix of the free slots, factorised.</summary>
/// <remarks>
/// The matrix has a dense block C, the large factor's diagonal block D, and the entries B between them. D is eliminated
/// first, which leaves only the Schur complement C − BᵀD⁻¹B to factorise.
/// </remarks>
internal sealed class Information
{
    // The free slots of each block.
    private readonly int[] _dense;
    private readonly int[] _large;

    // D, and the rows of B.
    private readonly double[] _diagonal;
    private readonly double[][] _cross;
    private readonly Cholesky _cholesky;

    /// <param name="free">By slot.</param>
    /// <param name="ridge">By slot; added to the diagonal.</param>
    public Information(Design design, NormalEquations sums, bool[] free, double[] ridge, Calculation calculation)
    {
        _dense = [.. Enumerable.Range(0, design.DenseSlots).Where(slot => free[slot])];
        _large = [.. Enumerable.Range(design.DenseSlots, design.Slots - design.DenseSlots).Where(slot => free[slot])];
        _diagonal = Array.ConvertAll(_large, slot => sums.Weight(slot) + ridge[slot]);
        _cross = Array.ConvertAll(_large, slot => RowOf(sums, slot, _dense.Length));

        double[][] lower = [.. _dense.Select((slot, i) => RowOf(sums, slot, i + 1))];
        foreach (var (i, slot) in _dense.Index())
            lower[i][i] += ridge[slot];
        double[] scale = Array.ConvertAll(lower, row => row[^1]);
        EliminateLargeFactor(lower);
        _cholesky = new Cholesky(lower, scale, calculation);
    }

    /// <summary>The free slots that earlier ones already determine.</summary>
    public IEnumerable<int> Aliased => _dense.Where((_, i) => _cholesky.IsAliased(i));

    /// <summary>The inverse times a vector, both by slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(double[] right)
    {
        double[] reduced = Selection.Of(right, _dense);
        for (int level = 0; level < _large.Length; level++)
        {
            for (int i = 0; i < reduced.Length; i++)
                reduced[i] -= _cross[level][i] * right[_large[level]] / _diagonal[level];
        }

        double[] dense = _cholesky.Solve(reduced);
        var solution = new double[right.Length];
        for (int i = 0; i < dense.Length; i++)
            solution[_dense[i]] = dense[i];
        for (int level = 0; level < _large.Length; level++)
        {
            double explained = Vectors.Dot(dense, _cross[level]);
            solution[_large[level]] = (right[_large[level]] - explained) / _diagonal[level];
        }

        return solution;
    }

    /// <summary>The diagonal of the inverse, by slot; 0 for slots that are not free.</summary>
    public double[] Variances(int slots)
    {
        var variances = new double[slots];
        for (int i = 0; i < _dense.Length; i++)
        {
            var unit = new double[_dense.Length];
            unit[i] = 1;
            variances[_dense[i]] = _cholesky.Quadratic(unit);
        }

        for (int level = 0; level < _large.Length; level++)
        {
            double inflation = 1 + _cholesky.Quadratic(_cross[level]) / _diagonal[level];
            variances[_large[level]] = inflation / _diagonal[level];
        }

        return variances;
    }

    /// <summary>A slot's entries against the first dense slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] RowOf(NormalEquations sums, int slot, int length)
    {
        var row = new double[length];
        for (int j = 0; j < length; j++)
            row[j] = sums[slot, _dense[j]];
        return row;
    }

    /// <summary>Turns C into C − BᵀD⁻¹B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateLargeFactor(double[][] lower)
    {
        for (int level = 0; level < _large.Length; level++)
        {
            double[] cross = _cross[level];
            for (int i = 0; i < cross.Length; i++)
            {
                double share = cross[i] / _diagonal[level];
                if (share == 0)
                    continue;
                double[] row = lower[i];
                for (int j = 0; j < row.Length; j++)
                    row[j] -= share * cross[j];
            }
        }
    }
}
