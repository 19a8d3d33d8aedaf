using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Portfolios;

/// <summary>A column's distinct cells, each under a code that counts them in the order in which they came.</summary>
/// <remarks>
/// A hash table with linear probing finds a cell's code. Extracts are mostly sorted by their ids, so a figure above
/// all before it, which must be new, waits outside the table until some other figure needs it.
/// </remarks>
internal sealed class DistinctCells
{
    private const ulong GoldenRatio = 0x9E3779B97F4A7C15;
    private const int MostCellsToStepOver = 1_000;

    private readonly TextPool _longCells = new();

    // By code.
    private ulong[] _keys = new ulong[64];

    // A slot holds a code plus 1, or 0 while it is free.
    private int[] _slots = new int[128];
    private int _slotsUsed;

    private ulong _largestFigure;
    private int _codeOfLargest;

    // The figures from this code on are rising, and are not in the table.
    private int _firstWaiting;

    public int Count { get; private set; }

    public ReadOnlySpan<char> this[int code] => CellKey.Text(_keys[code], _longCells);

    /// <returns>Null unless the cell is a figure, which has no spaces to trim.</returns>
    public string? TextOfFigure(int code) => CellKey.IsFigure(_keys[code]) ? CellKey.ShortText(_keys[code]) : null;

    /// <returns>The length in ASCII; 0 unless the cell is digits alone.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int WriteDigits(int code, Span<byte> text) => IsDigits(code) ? CellKey.WriteDigits(_keys[code], text) : 0;

    public bool IsDigits(int code) => CellKey.IsDigits(_keys[code]);

    public bool IsUnpadded(int code) => CellKey.IsUnpadded(_keys[code]);

    /// <summary>The code of a cell, which is added if it is new.</summary>
    /// <param name="text">Needed for a long cell only.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CodeOf(ulong key, ReadOnlySpan<char> text)
    {
        if (CellKey.IsFigure(key))
        {
            if (key > _largestFigure)
            {
                _largestFigure = key;
                _codeOfLargest = Append(key);
            }

            if (key == _largestFigure)
                return _codeOfLargest;
            if (_firstWaiting < Count)
                AdmitWaiting();
        }

        int slot = Probe(key, text);
        return _slots[slot] > 0 ? _slots[slot] - 1 : Insert(key, text, slot);
    }

    /// <returns>-1 if no cell is this text.</returns>
    public int Find(ReadOnlySpan<char> text)
    {
        ulong key = CellKey.Of(text);
        if (CellKey.IsFigure(key) && _slotsUsed > MostCellsToStepOver)
            AdmitWaiting();
        int code = _slots[Probe(key, text)] - 1;
        return code < 0 && CellKey.IsFigure(key) ? FindWaiting(key) : code;
    }

    /// <summary>A binary search, which steps over the few cells between the figures.</summary>
    private int FindWaiting(ulong key)
    {
        int low = _firstWaiting;
        int high = Count - 1;
        while (low <= high)
        {
            int middle = low + (high - low) / 2;
            int code = middle;
            while (code <= high && !CellKey.IsFigure(_keys[code]))
                code++;
            if (code > high || _keys[code] > key)
                high = middle - 1;
            else if (_keys[code] < key)
                low = code + 1;
            else
                return code;
        }

        return -1;
    }

    /// <summary>The first slot to try for a key, by Fibonacci hashing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Home(ulong key) => (int)(((key ^ (key >> 29)) * GoldenRatio) >> 33) & (_slots.Length - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int After(int slot) => (slot + 1) & (_slots.Length - 1);

    /// <summary>The slot that holds a cell, or the free one where it belongs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Probe(ulong key, ReadOnlySpan<char> text)
    {
        int slot = Home(key);
        while (_slots[slot] > 0)
        {
            int code = _slots[slot] - 1;
            bool isSame = CellKey.IsLong(key)
                ? CellKey.WithoutPlace(_keys[code]) == key && text.SequenceEqual(this[code])
                : _keys[code] == key;
            if (isSame)
                break;
            slot = After(slot);
        }

        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Append(ulong key)
    {
        if (Count == _keys.Length)
        {
            // Not cleared, so that the room not yet used takes no memory.
            var larger = GC.AllocateUninitializedArray<ulong>(2 * Count);
            _keys.CopyTo(larger, 0);
            _keys = larger;
        }

        _keys[Count] = key;
        return Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Insert(ulong key, ReadOnlySpan<char> text, int slot)
    {
        bool noneWaits = _firstWaiting == Count;
        int code = Append(CellKey.IsLong(key) ? CellKey.WithPlace(key, _longCells.Add(text)) : key);
        if (noneWaits)
            _firstWaiting = Count;
        _slots[slot] = code + 1;
        _slotsUsed++;
        MakeRoom(_slotsUsed);
        return code;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AdmitWaiting()
    {
        MakeRoom(Count);
        for (; _firstWaiting < Count; _firstWaiting++)
        {
            if (CellKey.IsFigure(_keys[_firstWaiting]))
                Place(_firstWaiting);
        }
    }

    /// <summary>
    /// Keeps the table under two thirds full, and a small one far emptier, since probes then rarely collide.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MakeRoom(int cells)
    {
        long wanted = cells < 1 << 12 ? 8L * cells : 3L * cells / 2;
        if (wanted <= _slots.Length)
            return;
        _slots = new int[BitOperations.RoundUpToPowerOf2((uint)wanted)];
        _slotsUsed = 0;
        for (int code = 0; code < Count; code++)
        {
            if (code < _firstWaiting || !CellKey.IsFigure(_keys[code]))
                Place(code);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Place(int code)
    {
        int slot = Home(CellKey.WithoutPlace(_keys[code]));
        while (_slots[slot] != 0)
            slot = After(slot);
        _slots[slot] = code + 1;
        _slotsUsed++;
    }
}
