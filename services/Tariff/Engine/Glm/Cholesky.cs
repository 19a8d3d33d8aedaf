using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// A = L·Lᵀ, skipping each column that the earlier ones already determine. Math.NET's factorisation throws there
/// instead.
/// </summary>
internal sealed class Cholesky
{
    private const double Tolerance = 1e-10;

    private readonly double[][] _lower;

    /// <param name="lower">The rows of A's lower triangle, which are overwritten.</param>
    /// <param name="scale">The diagonal against which a pivot counts as zero.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Cholesky(double[][] lower, double[] scale, Calculation calculation)
    {
        _lower = lower;
        for (int i = 0; i < lower.Length; i++)
        {
            calculation.ThrowIfCancelled();
            double[] row = lower[i];
            for (int j = 0; j < i; j++)
                row[j] = IsAliased(j) ? 0 : (row[j] - Vectors.Dot(row, lower[j], j)) / lower[j][j];
            double pivot = row[i] - Vectors.Dot(row, row, i);
            row[i] = pivot > Tolerance * scale[i] ? Math.Sqrt(pivot) : 0;
            Rank += IsAliased(i) ? 0 : 1;
        }
    }

    public int Rank { get; }

    public bool IsAliased(int column) => _lower[column][column] == 0;

    /// <summary>Of A without its aliased columns.</summary>
    public double LogDeterminant() => 2 * _lower.Select(row => row[^1]).Where(pivot => pivot > 0).Sum(Math.Log);

    /// <summary>A⁻¹·b, with 0 in the aliased columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(double[] b)
    {
        double[] x = Forward(b);
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] = IsAliased(i) ? 0 : x[i] / _lower[i][i];
            for (int j = 0; j < i; j++)
                x[j] -= _lower[i][j] * x[i];
        }

        return x;
    }

    /// <summary>bᵀ·A⁻¹·b.</summary>
    public double Quadratic(double[] b)
    {
        double[] z = Forward(b);
        return Vectors.Dot(z, z);
    }

    private double[] Forward(double[] b)
    {
        var z = new double[b.Length];
        for (int i = Math.Max(0, Array.FindIndex(b, entry => entry != 0)); i < z.Length; i++)
            z[i] = IsAliased(i) ? 0 : (b[i] - Vectors.Dot(_lower[i], z, i)) / _lower[i][i];
        return z;
    }
}
