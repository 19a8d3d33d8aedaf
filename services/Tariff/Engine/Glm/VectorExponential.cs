using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The exponential of a vector. <c>Vector.Exp</c> is too large to be inlined into a pass.</summary>
internal static class VectorExponential
{
    private const double LargestExponent = 700;
    private const double InverseLn2 = 1.4426950408889634;

    // ln 2 in two parts, so that its product with a whole number is exact.
    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    // Adding 1.5·2⁵² rounds to a whole number, and leaves it in the low bits.
    private const double Rounder = 6755399441055744.0;
    private const int MantissaBits = 52;

    /// <summary>exp(x) = 2ⁿ·exp(r) with |r| ≤ ln(2) / 2, by Taylor's series to 1e-16.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Of(Vector<double> x)
    {
        x = Vector.ClampNative(x, new Vector<double>(-LargestExponent), new Vector<double>(LargestExponent));
        var rounded = x * InverseLn2 + new Vector<double>(Rounder);
        var n = rounded - new Vector<double>(Rounder);
        var r = x - n * Ln2High - n * Ln2Low;

        // The terms r² / 2! to r¹³ / 13!, in three runs that the processor works out side by side.
        var r2 = r * r;
        var r4 = r2 * r2;
        var low = new Vector<double>(1.0 / 2) + r * (1.0 / 6) + r2 * (new Vector<double>(1.0 / 24) + r * (1.0 / 120));
        var middle =
            new Vector<double>(1.0 / 720)
            + r * (1.0 / 5_040)
            + r2 * (new Vector<double>(1.0 / 40_320) + r * (1.0 / 362_880));
        var high =
            new Vector<double>(1.0 / 3_628_800)
            + r * (1.0 / 39_916_800)
            + r2 * (new Vector<double>(1.0 / 479_001_600) + r * (1.0 / 6_227_020_800));
        var series = Vector<double>.One + (r + r2 * (low + r4 * (middle + r4 * high)));

        // Adding n to the exponent's bits multiplies by 2ⁿ.
        return Vector.AsVectorDouble(Vector.AsVectorInt64(series) + (Vector.AsVectorInt64(rounded) << MantissaBits));
    }
}
