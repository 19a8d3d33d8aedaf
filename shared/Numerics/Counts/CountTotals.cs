using System.Runtime.CompilerServices;

namespace Ratewright.Numerics;

public static class CountTotals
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
}
