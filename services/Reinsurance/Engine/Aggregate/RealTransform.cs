using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ratewright.Reinsurance.Engine;

/// <summary>Applies a function to the discrete Fourier transform of a real sequence.</summary>
/// <remarks>
/// Even and odd entries travel as one complex sequence of half the length, which halves both transforms. They are radix
/// 2, on a table of roots: Math.NET's computes a sine and a cosine in every butterfly, and a tower needs dozens of
/// transforms.
/// </remarks>
internal static class RealTransform
{
    private const int LongestTableKept = 1 << 17;

    private static readonly ConcurrentDictionary<int, Complex[]> Tables = [];

    /// <param name="values">Their number is a power of two, from 4. They are replaced by the result.</param>
    /// <param name="function">Must commute with conjugation, as a generating function does.</param>
    public static void Apply(double[] values, Func<Complex, Complex> function, Calculation calculation)
    {
        int half = values.Length / 2;
        var roots = half <= LongestTableKept ? Tables.GetOrAdd(half, Roots) : Roots(half);
        ToFrequencies(Packed(values), roots);
        calculation.ForRows(half / 2 + 1, (from, to) =>
        {
            for (int frequency = from; frequency < to; frequency++)
                ApplyAt(frequency, Packed(values), roots, function);
        });
        FromFrequencies(Packed(values), roots);
    }

    private static Span<Complex> Packed(double[] values) => MemoryMarshal.Cast<double, Complex>(values.AsSpan());

    /// <summary>Entry k is e^(−iπk / count).</summary>
    private static Complex[] Roots(int count)
    {
        var roots = new Complex[count];
        for (int k = 0; k < count; k++)
        {
            var (sine, cosine) = double.SinCosPi((double)k / count);
            roots[k] = new Complex(cosine, -sine);
        }

        return roots;
    }

    /// <summary>Transforms in place, leaving each frequency at <see cref="PlaceOf"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToFrequencies(Span<Complex> values, Complex[] roots)
    {
        int half = values.Length / 2;
        int stride = roots.Length / half;
        for (int k = 0; k < half; k++)
        {
            var low = values[k];
            var high = values[k + half];
            values[k] = low + high;
            values[k + half] = (low - high) * roots[k * stride];
        }

        if (half == 1)
            return;
        ToFrequencies(values[..half], roots);
        ToFrequencies(values[half..], roots);
    }

    /// <summary>Undoes <see cref="ToFrequencies"/>, but for a factor of the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FromFrequencies(Span<Complex> values, Complex[] roots)
    {
        int half = values.Length / 2;
        if (half > 1)
        {
            FromFrequencies(values[..half], roots);
            FromFrequencies(values[half..], roots);
        }

        int stride = roots.Length / half;
        for (int k = 0; k < half; k++)
        {
            var low = values[k];
            var high = values[k + half] * Complex.Conjugate(roots[k * stride]);
            values[k] = low + high;
            values[k + half] = low - high;
        }
    }

    /// <summary>
    /// Applies the function at one frequency and its mirror, and divides by the length for the way back.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ApplyAt(int frequency, Span<Complex> packed, Complex[] roots, Func<Complex, Complex> function)
    {
        int count = packed.Length;
        ref var here = ref packed[PlaceOf(frequency, count)];
        ref var mirror = ref packed[PlaceOf((count - frequency) % count, count)];
        var turn = roots[frequency] * Complex.ImaginaryOne;

        // Unpack the transforms of the even and the odd entries. Their sum and difference are two of the whole
        // sequence's.
        var even = (here + Complex.Conjugate(mirror)) * 0.5;
        var odd = (Complex.Conjugate(mirror) - here) * turn * 0.5;
        var low = function(even + odd);
        var high = function(even - odd);

        double scale = 0.5 / count;
        var newEven = (low + high) * scale;
        var newOdd = (high - low) * Complex.Conjugate(turn) * scale;
        mirror = Complex.Conjugate(newEven - newOdd);
        here = newEven + newOdd;
    }

    /// <summary>The frequency with its bits reversed.</summary>
    private static int PlaceOf(int frequency, int count)
    {
        uint bits = (uint)frequency;
        bits = ((bits & 0x55555555) << 1) | ((bits >> 1) & 0x55555555);
        bits = ((bits & 0x33333333) << 2) | ((bits >> 2) & 0x33333333);
        bits = ((bits & 0x0F0F0F0F) << 4) | ((bits >> 4) & 0x0F0F0F0F);
        return (int)(BinaryPrimitives.ReverseEndianness(bits) >> (32 - BitOperations.Log2((uint)count)));
    }
}
