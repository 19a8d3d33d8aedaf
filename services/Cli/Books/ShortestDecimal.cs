using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ratewright.Cli;

/// <summary>
/// Writes a number with the fewest digits that read back as it. The text is the runtime's own, made faster.
/// </summary>
/// <remarks>
/// Giulietti, "The Schubfach way to render doubles" (2020). Scale the number by a power of ten so that its neighbouring
/// doubles are 1 to 10 away. Then at most one multiple of ten reads back as it; failing that, the nearest whole number
/// does. For the sizes that are written without an exponent, the scaling is exact in 128 bits and needs no table.
/// </remarks>
internal static class ShortestDecimal
{
    /// <summary>In bytes. Those after the text may be overwritten.</summary>
    public const int RoomNeeded = 48;

    private const double Smallest = 1e-4;
    private const double TooLarge = 1e15;
    private const int FractionBits = 52;
    private const int ExponentBias = 1075;
    private const int MostDigits = 17;
    private const ulong EightZeros = 0x3030303030303030;

    private static readonly ulong[] PowersOfFive = Powers(5, count: 21);

    /// <returns>The length of the text, in UTF-8.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Write(double value, Span<byte> text)
    {
        if (value is not (>= Smallest and < TooLarge))
        {
            value.TryFormat(text, out int length, provider: CultureInfo.InvariantCulture);
            return length;
        }

        var (digits, decimals) = Shortest(value);

        // Sixteen digits get a seventeenth, so that the first is never 0.
        int added = digits < 10_000_000_000_000_000 ? 1 : 0;
        return Spell(digits * (ulong)(1 + 9 * added), MostDigits - decimals - added, text);
    }

    private static ulong[] Powers(ulong number, int count)
    {
        var powers = new ulong[count];
        powers[0] = 1;
        for (int power = 1; power < count; power++)
            powers[power] = number * powers[power - 1];
        return powers;
    }

    /// <returns>16 or 17 digits, and how many of them are decimals.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (ulong Digits, int Decimals) Shortest(double value)
    {
        // value = significand × 2^exponent, and decimals = −floor(log10(2^exponent)).
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        ulong significand = (bits & ((1UL << FractionBits) - 1)) | (1UL << FractionBits);
        int exponent = (int)(bits >> FractionBits) - ExponentBias;
        int decimals = -((exponent * 315_653) >> 20);

        // value × 10^decimals = whole + rest / 2^shift. Half the gap to a neighbour is halfGap / 2^shift.
        int shift = 1 - exponent - decimals;
        ulong halfGap = PowersOfFive[decimals];
        ulong high = Math.BigMul(2 * significand, halfGap, out ulong low);
        ulong whole = (high << (64 - shift)) | (low >> shift);
        ulong one = 1UL << shift;
        ulong rest = low & (one - 1);

        // A tie goes to the even digit. The three cases are chosen without a jump, which could not be foreseen.
        ulong nearest = whole + (2 * rest + (whole & 1) > one ? 1UL : 0);
        ulong tenBelow = whole / 10 * 10;
        ulong tenAbove = tenBelow + 10;
        ulong toTenBelow = (whole - tenBelow) * one + rest;
        ulong toTenAbove = 10 * one - toTenBelow;
        ulong digits = toTenAbove < halfGap ? tenAbove : nearest;
        digits = toTenBelow < halfGap ? tenBelow : digits;
        return (digits, decimals);
    }

    /// <param name="digits">Seventeen of them.</param>
    /// <param name="beforePoint">How many stand before the decimal point; below 0 if zeros follow it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Spell(ulong digits, int beforePoint, Span<byte> text)
    {
        var (firstNine, lastEight) = Math.DivRem(digits, 100_000_000);
        var (first, middleEight) = Math.DivRem(firstNine, 100_000_000);
        ulong middle = Spread(middleEight);
        ulong last = Spread(lastEight);
        int closingZeros =
            last != 0 ? BitOperations.LeadingZeroCount(last) / 8 : 8 + BitOperations.LeadingZeroCount(middle) / 8;
        int significant = MostDigits - closingZeros;

        // Under 1, the digits follow "0." and its zeros. Otherwise the decimals then move up, to let the point in.
        int start = beforePoint > 0 ? 0 : 2 - beforePoint;
        BinaryPrimitives.WriteUInt64LittleEndian(text, EightZeros);
        text[start] = (byte)('0' + first);
        BinaryPrimitives.WriteUInt64LittleEndian(text[(start + 1)..], middle | EightZeros);
        BinaryPrimitives.WriteUInt64LittleEndian(text[(start + 9)..], last | EightZeros);
        if (beforePoint <= 0)
        {
            text[1] = (byte)'.';
            return start + significant;
        }

        Vector128.Create<byte>(text[beforePoint..]).CopyTo(text[(beforePoint + 1)..]);
        text[beforePoint] = (byte)'.';
        return significant > beforePoint ? significant + 1 : beforePoint;
    }

    /// <summary>A number's eight digits in one byte each, with the first in the lowest.</summary>
    /// <remarks>Each step halves all the groups at once, and divides by multiplying and shifting.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(ulong number)
    {
        var (firstFour, lastFour) = Math.DivRem(number, 10_000);
        ulong fours = firstFour | (lastFour << 32);
        ulong hundreds = ((fours * 10_486) >> 20) & 0x0000_007F_0000_007F;
        ulong pairs = hundreds | ((fours - 100 * hundreds) << 16);
        ulong tens = ((pairs * 103) >> 10) & 0x000F_000F_000F_000F;
        return tens | ((pairs - 10 * tens) << 8);
    }
}
