using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>The penalised information matrix of the free slots, factorised.</summary>
/// <remarks>The large factor's diagonal block D is eliminated first, which leaves the Schur complement C − BᵀD⁻¹B of the other slots.</remarks>
internal sealed class Information
{
    private readonly int[] _dense;
    private readonly int[] _large;
    private readonly double[] _diagonal;
    private readonly double[][] _cross;
    private readonly Cholesky _cholesky;

    /// <param name="free">By slot.</param>
    /// <param name="penalty">By slot; added to the diagonal.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Information(Design design, NormalEquations sums, bool[] free, double[] penalty, Calculation calculation)
    {
        _dense = [.. Enumerable.Range(0, design.DenseSlots).Where(slot => free[slot])];
        _large = [.. Enumerable.Range(design.DenseSlots, design.Slots - design.DenseSlots).Where(slot => free[slot])];
        _diagonal = Array.ConvertAll(_large, slot => sums.Weight(slot) + penalty[slot]);
        _cross = new double[_large.Length][];
        var lower = new double[_dense.Length][];
        var scale = new double[_dense.Length];
        for (int i = 0; i < _dense.Length; i++)
        {
            lower[i] = new double[i + 1];
            for (int j = 0; j <= i; j++)
                lower[i][j] = sums[_dense[i], _dense[j]];
            scale[i] = lower[i][i] += penalty[_dense[i]];
        }

        for (int level = 0; level < _large.Length; level++)
        {
            double[] cross = _cross[level] = new double[_dense.Length];
            for (int i = 0; i < cross.Length; i++)
            {
                cross[i] = sums[_large[level], _dense[i]];
                double share = cross[i] / _diagonal[level];
                double[] row = lower[i];
                for (int j = 0; share != 0 && j < row.Length; j++)
                    row[j] -= share * cross[j];
            }
        }

        _cholesky = new Cholesky(lower, scale, calculation);
    }

    /// <summary>The free slots that earlier ones already determine.</summary>
    public IEnumerable<int> Aliased => _dense.Where((_, i) => _cholesky.IsAliased(i));

    /// <summary>The inverse times a vector, both by slot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(double[] right)
    {
        double[] reduced = Array.ConvertAll(_dense, slot => right[slot]),
            solution = new double[right.Length];
        for (int level = 0; level < _large.Length; level++)
        {
            for (int i = 0; i < reduced.Length; i++)
                reduced[i] -= _cross[level][i] * right[_large[level]] / _diagonal[level];
        }

        double[] dense = _cholesky.Solve(reduced);
        for (int i = 0; i < dense.Length; i++)
            solution[_dense[i]] = dense[i];
        for (int level = 0; level < _large.Length; level++)
            solution[_large[level]] =
                (right[_large[level]] - Cholesky.Dot(_cross[level], dense, dense.Length)) / _diagonal[level];
        return solution;
    }

    /// <summary>The diagonal of the inverse, by slot; 0 for slots that are not free.</summary>
    public double[] Variances(int slots)
    {
        double[] variances = new double[slots],
            unit = new double[_dense.Length];
        for (int i = 0; i < _dense.Length; unit[i++] = 0)
        {
            unit[i] = 1;
            variances[_dense[i]] = _cholesky.Quadratic(unit);
        }

        for (int level = 0; level < _large.Length; level++)
            variances[_large[level]] = (1 + _cholesky.Quadratic(_cross[level]) / _diagonal[level]) / _diagonal[level];
        return variances;
    }
}
