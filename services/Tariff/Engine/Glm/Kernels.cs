using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// The innermost loops of <see cref="VectorPass"/>. Each is a method, so that it keeps its variables in registers.
/// </summary>
internal static unsafe class Kernels
{
    /// <summary>The rows of a block, whose scratch columns fit the first-level cache together.</summary>
    public const int Block = 256;

    private const MethodImplOptions Kernel = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>Copies a column of the block into one lane of its rows.</summary>
    [MethodImpl(Kernel)]
    public static void Spread(double* values, double* lane, nint width)
    {
        for (double* end = values + Block; values < end; values += 2, lane += 2 * width)
        {
            lane[0] = values[0];
            lane[width] = values[1];
        }
    }

    /// <summary>Adds four lanes of each row to those of its cell.</summary>
    [MethodImpl(Kernel)]
    public static void AddLanes(int* codes, nint count, double* row, nint width, double* cells)
    {
        for (nint i = 0; i < count; i++, row += width)
        {
            double* cell = cells + codes[i] * width;
            (Vector256.Load(cell) + Vector256.Load(row)).Store(cell);
        }
    }

    /// <summary>Adds each row's curvature to its entry in the table between two groups.</summary>
    [MethodImpl(Kernel)]
    public static void AddPairs(int* first, int* second, nint stride, nint count, double* curvatures, double* cells)
    {
        for (nint i = 0; i < count; i++)
            cells[first[i] * stride + second[i]] += curvatures[i];
    }

    [MethodImpl(Kernel)]
    public static void AddEffects(int* codes, nint count, double* effects, double* eta)
    {
        for (nint i = 0; i < count; i++)
            eta[i] += effects[codes[i]];
    }

    [MethodImpl(Kernel)]
    public static void Gather(ReadOnlySpan<int> codes, double[] values, double* column)
    {
        for (int i = 0; i < codes.Length; i++)
            column[i] = values[codes[i]];
    }

    /// <summary>
    /// Of two columns of the block. Two sums run side by side, since each addition waits for the last.
    /// </summary>
    [MethodImpl(Kernel)]
    public static double Dot(double* first, double* second)
    {
        var even = Vector<double>.Zero;
        var odd = Vector<double>.Zero;
        nint width = Vector<double>.Count;
        for (nint i = 0; i < Block; i += 2 * width)
        {
            even += Vector.Load(first + i) * Vector.Load(second + i);
            odd += Vector.Load(first + i + width) * Vector.Load(second + i + width);
        }

        return Vector.Sum(even + odd);
    }
}
