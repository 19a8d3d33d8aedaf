using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Portfolios;

/// <summary>A cell in 64 bits. Most cells fit whole, so that they need no stored text and compare as numbers.</summary>
/// <remarks>
/// A figure (up to 15 digits and the marks of numbers and dates) takes four bits a character, and a word of up to seven
/// Latin-1 characters eight. Both start with a 1 bit, which gives their length, so whole numbers keep their order.
/// Any other cell is long: its key holds its hash above its place in a <see cref="TextPool"/>.
/// </remarks>
internal static class CellKey
{
    public const int LongestFigure = 15;

    private const ulong LongFlag = 1UL << 63;
    private const ulong FigureFlag = 1UL << 62;
    private const int LongestWord = 7;

    // The characters from ',' to '9' follow each other in Unicode. A figure's four bits count from the first.
    private const char FirstOfFigures = ',';
    private const uint FigureCharacters = '9' - FirstOfFigures + 1;

    /// <summary>A long cell's key has no place yet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Of(ReadOnlySpan<char> cell)
    {
        if (cell.Length <= LongestFigure)
        {
            ulong figure = 1;
            int at = 0;
            for (; at < cell.Length && (uint)(cell[at] - FirstOfFigures) < FigureCharacters; at++)
                figure = (figure << 4) | (uint)(cell[at] - FirstOfFigures);
            if (at == cell.Length)
                return FigureFlag | figure;
        }

        if (cell.Length <= LongestWord)
        {
            ulong word = 1;
            int allBits = 0;
            foreach (char letter in cell)
            {
                word = (word << 8) | letter;
                allBits |= letter;
            }

            if (allBits <= byte.MaxValue)
                return word;
        }

        return LongFlag | ((ulong)(uint)string.GetHashCode(cell) << 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsLong(ulong key) => key >= LongFlag;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsFigure(ulong key) => key is >= FigureFlag and < LongFlag;

    /// <summary>Whether the cell is a figure of one or more digits, and nothing else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsDigits(ulong key)
    {
        ulong rest = key & ~FigureFlag;
        if (!IsFigure(key) || rest == 1)
            return false;
        while (rest > 1 && (rest & 0xF) >= '0' - FirstOfFigures)
            rest >>= 4;
        return rest == 1;
    }

    /// <summary>Whether the cell is a figure that starts with a digit other than 0.</summary>
    public static bool IsUnpadded(ulong key)
    {
        ulong figure = key & ~FigureFlag;
        if (!IsFigure(key) || figure == 1)
            return false;
        ulong first = (figure >> (BitOperations.Log2(figure) - 4)) & 0xF;
        return first > '0' - FirstOfFigures;
    }

    /// <summary>The key that <see cref="Of"/> gave.</summary>
    public static ulong WithoutPlace(ulong key) => IsLong(key) ? key & ~(ulong)uint.MaxValue : key;

    public static ulong WithPlace(ulong key, int place) => WithoutPlace(key) | (uint)place;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<char> Text(ulong key, TextPool longCells) =>
        IsLong(key) ? longCells[(int)(uint)key] : ShortText(key);

    /// <summary>Writes a cell that <see cref="IsDigits"/> in ASCII.</summary>
    /// <returns>Its length.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int WriteDigits(ulong key, Span<byte> text)
    {
        ulong rest = key & ~FigureFlag;
        int length = BitOperations.Log2(rest) / 4;
        for (int place = length - 1; place >= 0; place--, rest >>= 4)
            text[place] = (byte)(FirstOfFigures + (rest & 0xF));
        return length;
    }

    /// <summary>The text of a cell that fits its key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static string ShortText(ulong key)
    {
        Span<char> text = stackalloc char[LongestFigure];
        int start = text.Length;
        if (IsFigure(key))
        {
            for (ulong rest = key & ~FigureFlag; rest > 1; rest >>= 4)
                text[--start] = (char)(FirstOfFigures + (rest & 0xF));
        }
        else
        {
            for (ulong rest = key; rest > 1; rest >>= 8)
                text[--start] = (char)(byte)rest;
        }

        return new string(text[start..]);
    }
}

/// <summary>Texts end to end in one buffer.</summary>
internal sealed class TextPool
{
    private readonly List<int> _ends = [0];
    private char[] _text = [];

    public ReadOnlySpan<char> this[int place] => _text.AsSpan(_ends[place].._ends[place + 1]);

    /// <returns>The text's place.</returns>
    public int Add(ReadOnlySpan<char> text)
    {
        int start = _ends[^1];
        long end = (long)start + text.Length;
        if (end > _text.Length)
        {
            Require.That(end < Array.MaxLength, "", "a column holds over two billion characters of distinct text");
            var larger = GC.AllocateUninitializedArray<char>((int)Math.Min(Array.MaxLength, 2 * end));
            _text.AsSpan(0, start).CopyTo(larger);
            _text = larger;
        }

        text.CopyTo(_text.AsSpan(start));
        _ends.Add((int)end);
        return _ends.Count - 2;
    }

    public void Clear() => _ends.RemoveRange(1, _ends.Count - 1);
}
