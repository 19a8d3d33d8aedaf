using System.Runtime.CompilerServices;

namespace Ratewright.Numerics;

/// <summary>Sums over all of a portfolio's rows. LINQ's would run unoptimised for most of a short command.</summary>
public static class ColumnTotals
{
    /// <summary>The sum of a column of counts, which may be too large for their own type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static long Total(this int[] counts)
    {
        long total = 0;
        foreach (int count in counts)
            total += count;
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Total(this double[] figures)
    {
        double total = 0;
        foreach (double figure in figures)
            total += figure;
        return total;
    }
}
