using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Portfolios;

/// <summary>A column as it is read: each row's code into the distinct cells, which share one buffer.</summary>
/// <remarks>Numbers, dates and levels are then decided from the whole column, at the cost of its distinct cells alone.</remarks>
public sealed class TextColumn(string name)
{
    /// <summary>Starts a cell that was a typed number in its file, so that its decimal point is not in doubt.</summary>
    internal const char Typed = '\u0001';

    private const ulong Hashed = 1UL << 63;

    private int[] _codes = new int[1024];
    private int[] _slots = new int[128];
    private ulong[] _keys = new ulong[64];
    private int[] _ends = new int[65];
    private char[] _text = new char[256];

    /// <summary>As the file spells it.</summary>
    public string Name => name;

    public int Rows { get; private set; }

    public int Distinct { get; private set; }

    public ReadOnlySpan<int> Codes => _codes.AsSpan(0, Rows);

    public ReadOnlySpan<char> Cell(int code) => _text.AsSpan(_ends[code].._ends[code + 1]);

    /// <summary>A row's cell, for showing.</summary>
    public string Text(int row) => Cell(_codes[row]).TrimStart(Typed).Trim().ToString();

    internal static string OfNumber(double value) =>
        double.IsNaN(value) ? ""
        : double.IsInteger(value) && Math.Abs(value) < 1e18 ? $"{(long)value}"
        : $"{Typed}{value:R}";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Add(ReadOnlySpan<char> cell)
    {
        ulong key = Key(cell);
        int slot = Probe(cell, key),
            code = _slots[slot] - 1;
        if (code < 0)
            code = Insert(cell, key, slot);
        if (Rows == _codes.Length)
            Grow(ref _codes, Rows + 1);
        _codes[Rows++] = code;
    }

    /// <returns>-1 if no cell is this text.</returns>
    internal int Find(ReadOnlySpan<char> cell) => _slots[Probe(cell, Key(cell))] - 1;

    /// <summary>The column of some of the rows.</summary>
    internal TextColumn On(int[] rows)
    {
        var column = new TextColumn(name);
        foreach (int row in rows)
            column.Add(Cell(_codes[row]));
        return column;
    }

    // Touching new pages costs more than parsing, so an array is not cleared, and grows in few steps while overshooting is cheap.
    private static void Grow<T>(ref T[] array, long needed)
    {
        T[] larger = GC.AllocateUninitializedArray<T>(
            (int)Math.Min(Array.MaxLength, Math.Max(needed, array.Length * (array.Length < 1 << 20 ? 4 : 1.5)))
        );
        array.CopyTo(larger, 0);
        array = larger;
    }

    // Up to seven Latin-1 characters are their own key, so most cells need no comparison of text.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Key(ReadOnlySpan<char> cell)
    {
        if (cell.Length <= 7)
        {
            ulong key = 1,
                all = 0;
            foreach (char letter in cell)
                (key, all) = ((key << 8) | letter, all | letter);
            if (all < 256)
                return key;
        }

        return Hashed | (uint)string.GetHashCode(cell);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Home(ulong key) => (int)(((key ^ (key >> 29)) * 0x9E3779B97F4A7C15) >> 33) & (_slots.Length - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Probe(ReadOnlySpan<char> cell, ulong key)
    {
        int slot = Home(key);
        while (
            _slots[slot] - 1 is >= 0 and var code
            && (_keys[code] != key || (key >= Hashed && !cell.SequenceEqual(Cell(code))))
        )
            slot = (slot + 1) & (_slots.Length - 1);
        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Insert(ReadOnlySpan<char> cell, ulong key, int slot)
    {
        int code = Distinct++,
            start = _ends[code];
        if ((long)start + cell.Length > _text.Length)
        {
            Require.That(
                (long)start + cell.Length < Array.MaxLength,
                "",
                $"column '{name}' holds over two billion characters of distinct text"
            );
            Grow(ref _text, start + cell.Length);
        }

        cell.CopyTo(_text.AsSpan(start));
        (_ends[code + 1], _keys[code], _slots[slot]) = (start + cell.Length, key, code + 1);
        if (Distinct == _keys.Length)
        {
            Grow(ref _keys, Distinct + 1);
            Array.Resize(ref _ends, _keys.Length + 1);
            _slots = new int[BitOperations.RoundUpToPowerOf2((uint)(_keys.Length * 1.5))];
            for (int known = 0; known < Distinct; known++)
            {
                for (slot = Home(_keys[known]); _slots[slot] != 0; )
                    slot = (slot + 1) & (_slots.Length - 1);
                _slots[slot] = known + 1;
            }
        }

        return code;
    }
}
