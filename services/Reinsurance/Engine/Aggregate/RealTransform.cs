using System.Numerics;
using System.Runtime.InteropServices;
using MathNet.Numerics.IntegralTransforms;

namespace Ratewright.Reinsurance.Engine;

/// <summary>Applies a function to the discrete Fourier transform of a real sequence.</summary>
/// <remarks>Even and odd entries travel as one complex sequence of half the length, which halves both transforms.</remarks>
internal static class RealTransform
{
    /// <param name="values">Padded with zeros to <paramref name="length"/>, a power of two.</param>
    /// <param name="function">Must commute with conjugation, as a generating function does.</param>
    public static double[] Apply(double[] values, int length, Func<Complex, Complex> function, Calculation calculation)
    {
        int half = length / 2;
        var packed = new Complex[half];
        values.CopyTo(MemoryMarshal.Cast<Complex, double>(packed.AsSpan()));
        Fourier.Forward(packed, FourierOptions.Matlab);

        calculation.ForRows(half / 2 + 1, (from, to) =>
        {
            for (int k = from; k < to; k++)
            {
                int mirror = (half - k) % half;
                var turn = Complex.FromPolarCoordinates(1, -Math.PI * k / half) * Complex.ImaginaryOne;

                // Unpack the transforms of the even and the odd entries. Their sum and difference are frequencies k and k + half.
                var even = (packed[k] + Complex.Conjugate(packed[mirror])) / 2;
                var odd = (Complex.Conjugate(packed[mirror]) - packed[k]) * turn / 2;
                var low = function(even + odd);
                var high = function(even - odd);

                var newEven = (low + high) / 2;
                var newOdd = (high - low) * Complex.Conjugate(turn) / 2;
                packed[mirror] = Complex.Conjugate(newEven - newOdd);
                packed[k] = newEven + newOdd;
            }
        });

        Fourier.Inverse(packed, FourierOptions.Matlab);
        return MemoryMarshal.Cast<Complex, double>(packed.AsSpan()).ToArray();
    }
}
