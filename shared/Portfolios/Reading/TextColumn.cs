using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Portfolios;

/// <summary>A column as it is read: each row's code into the distinct cells, which share one buffer.</summary>
/// <remarks>Numbers, dates and levels are then decided from the whole column, at the cost of its distinct cells alone.</remarks>
public sealed class TextColumn(string name)
{
    /// <summary>Starts a cell that was a typed number in its file, so that its decimal point is not in doubt.</summary>
    internal const char Typed = '\u0001';

    /// <summary>Marks a key that is a hash of its cell, and not the cell itself.</summary>
    private const ulong Hashed = 1UL << 63;

    private const int LongestPackedCell = 7;
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    private int[] _codes = new int[1024];

    // A hash table with linear probing. A slot holds a code plus 1, or 0 while it is free.
    private int[] _slots = new int[128];

    // By code: the cell's key, and where its text ends.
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

    /// <summary>A typed number as a cell that reads back as the same value.</summary>
    internal static string OfNumber(double value)
    {
        if (double.IsNaN(value))
            return "";
        return double.IsInteger(value) && Math.Abs(value) < 1e18 ? $"{(long)value}" : $"{Typed}{value:R}";
    }

    /// <summary>Adds a row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Add(ReadOnlySpan<char> cell) => AddCode(CodeOf(cell));

    /// <summary>Adds a row whose cell is known by its code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void AddCode(int code)
    {
        if (Rows == _codes.Length)
            Grow(ref _codes, Rows + 1);
        _codes[Rows++] = code;
    }

    /// <summary>The code of a cell, which is added to the distinct ones if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int CodeOf(ReadOnlySpan<char> cell)
    {
        ulong key = Key(cell);
        int slot = Probe(cell, key);
        return _slots[slot] > 0 ? _slots[slot] - 1 : Insert(cell, key, slot);
    }

    /// <summary>The number of rows that hold each distinct cell, by code.</summary>
    internal int[] RowsByCode()
    {
        var rows = new int[Distinct];
        foreach (int code in Codes)
            rows[code]++;
        return rows;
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
        double growth = array.Length < 1 << 20 ? 4 : 1.5;
        double length = Math.Max(needed, array.Length * growth);
        T[] larger = GC.AllocateUninitializedArray<T>((int)Math.Min(Array.MaxLength, length));
        array.CopyTo(larger, 0);
        array = larger;
    }

    // Up to seven Latin-1 characters are their own key, so most cells need no comparison of text.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Key(ReadOnlySpan<char> cell)
    {
        if (cell.Length <= LongestPackedCell)
        {
            ulong key = 1;
            ulong allBits = 0;
            foreach (char letter in cell)
            {
                key = (key << 8) | letter;
                allBits |= letter;
            }

            if (allBits <= byte.MaxValue)
                return key;
        }

        return Hashed | (uint)string.GetHashCode(cell);
    }

    /// <summary>The first slot to try for a key, by Fibonacci hashing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Home(ulong key) => (int)(((key ^ (key >> 29)) * GoldenRatio) >> 33) & (_slots.Length - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int After(int slot) => (slot + 1) & (_slots.Length - 1);

    /// <summary>The slot that holds a cell, or the free one where it belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Probe(ReadOnlySpan<char> cell, ulong key)
    {
        int slot = Home(key);
        while (_slots[slot] > 0)
        {
            int code = _slots[slot] - 1;
            if (_keys[code] == key && (key < Hashed || cell.SequenceEqual(Cell(code))))
                break;
            slot = After(slot);
        }

        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Insert(ReadOnlySpan<char> cell, ulong key, int slot)
    {
        int code = Distinct++;
        int start = _ends[code];
        long end = (long)start + cell.Length;
        if (end > _text.Length)
        {
            Require.That(
                end < Array.MaxLength,
                "",
                $"column '{name}' holds over two billion characters of distinct text"
            );
            Grow(ref _text, end);
        }

        cell.CopyTo(_text.AsSpan(start));
        _ends[code + 1] = (int)end;
        _keys[code] = key;
        _slots[slot] = code + 1;
        if (Distinct == _keys.Length)
            GrowTable();
        return code;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GrowTable()
    {
        Grow(ref _keys, Distinct + 1);
        Array.Resize(ref _ends, _keys.Length + 1);
        _slots = new int[BitOperations.RoundUpToPowerOf2((uint)(_keys.Length * 1.5))];
        for (int code = 0; code < Distinct; code++)
        {
            int slot = Home(_keys[code]);
            while (_slots[slot] != 0)
                slot = After(slot);
            _slots[slot] = code + 1;
        }
    }
}
