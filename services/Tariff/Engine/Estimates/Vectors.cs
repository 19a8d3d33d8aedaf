using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>Sums of products.</summary>
internal static class Vectors
{
    /// <summary>Σ a[i]·b[i], over the length of <paramref name="a"/>.</summary>
    public static double Dot(double[] a, double[] b) => Dot(a, b, a.Length);

    /// <summary>Σ a[i]·b[i], over the first <paramref name="count"/> entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(double[] a, double[] b, int count)
    {
        var sums = Vector<double>.Zero;
        int i = 0;
        for (; i + Vector<double>.Count <= count; i += Vector<double>.Count)
            sums += new Vector<double>(a, i) * new Vector<double>(b, i);
        double sum = Vector.Sum(sums);
        for (; i < count; i++)
            sum += a[i] * b[i];
        return sum;
    }
}
