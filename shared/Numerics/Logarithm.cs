using System.Runtime.CompilerServices;

namespace Ratewright.Numerics;

public static class Logarithm
{
    /// <summary>ln(1 + x) to full precision. Math.NET's sums a series, which is slow, and .NET's adds first.</summary>
    /// <remarks>Kahan's correction: ln(u) / (u − 1) varies so slowly that the rounding of u = 1 + x cancels.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double OnePlus(double x)
    {
        double rounded = 1 + x;
        if (rounded == 1)
            return x;
        return Math.Abs(x) < 0.5 ? Math.Log(rounded) * (x / (rounded - 1)) : Math.Log(rounded);
    }
}
