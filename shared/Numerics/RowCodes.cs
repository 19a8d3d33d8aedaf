using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Numerics;

/// <summary>Each row's code, 0 or more, held in one, two or four bytes as the largest code needs.</summary>
/// <remarks>
/// Rows are only ever added, and only while a column is being built. After that, threads may share it.
/// </remarks>
public sealed class RowCodes : IReadOnlyList<int>
{
    /// <summary>
    /// A good length for the buffer of <see cref="Read"/>: it fits the stack and the first-level cache.
    /// </summary>
    public const int BlockRows = 1024;

    // Exactly one of the three holds the codes.
    private byte[]? _bytes;
    private ushort[]? _shorts;
    private int[]? _ints;

    /// <param name="capacity">The rows to make room for.</param>
    /// <param name="largestCode">The largest code to make room for.</param>
    public RowCodes(int capacity = 0, int largestCode = 0) => Reallocate(capacity, largestCode);

    private RowCodes(int[] codes)
    {
        _ints = codes;
        Count = codes.Length;
    }

    public int Count { get; private set; }

    /// <summary>The codes are held in one byte each.</summary>
    public bool FitsBytes => _bytes is not null;

    private int Capacity => _bytes?.Length ?? _shorts?.Length ?? _ints!.Length;

    private int LargestThatFits =>
        _bytes is not null ? byte.MaxValue
        : _shorts is not null ? ushort.MaxValue
        : int.MaxValue;

    public int this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            _bytes is { } bytes ? bytes[row]
            : _shorts is { } shorts ? shorts[row]
            : _ints![row];
    }

    /// <summary>Shares the array.</summary>
    public static implicit operator RowCodes(int[] codes) => new(codes);

    /// <summary>Makes the codes of all rows on all cores.</summary>
    /// <param name="fill">
    /// Writes the codes, none above <paramref name="largestCode"/>, of the rows from the one given.
    /// </param>
    public static RowCodes Build(int rows, int largestCode, Calculation calculation, Action<int, Span<int>> fill)
    {
        var built = new RowCodes(rows, largestCode) { Count = rows };
        calculation.ForRows(rows, (from, to) =>
        {
            Span<int> buffer = stackalloc int[BlockRows];
            for (int first = from; first < to; first += BlockRows)
            {
                var block = buffer[..Math.Min(BlockRows, to - first)];
                fill(first, block);
                built.Write(first, block);
            }
        });
        return built;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int code)
    {
        MakeRoom(1, code);
        if (_bytes is not null)
            _bytes[Count++] = (byte)code;
        else if (_shorts is not null)
            _shorts[Count++] = (ushort)code;
        else
            _ints![Count++] = code;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRange(ReadOnlySpan<int> codes)
    {
        // Each width ends at a power of two, so the codes' bits together tell which is needed.
        int allBits = 0;
        foreach (int code in codes)
            allBits |= code;
        MakeRoom(codes.Length, allBits);
        Write(Count, codes);
        Count += codes.Length;
    }

    /// <summary>The codes from a row on, until they or the buffer end. Loops over many rows are fastest so.</summary>
    /// <returns>The buffer, or the codes where they lie if they need no widening.</returns>
    public ReadOnlySpan<int> Read(int firstRow, Span<int> buffer)
    {
        var block = buffer[..Math.Min(buffer.Length, Count - firstRow)];
        if (_ints is not null)
            return _ints.AsSpan(firstRow, block.Length);
        CopyTo(firstRow, block);
        return block;
    }

    /// <summary>Fills the target with the codes from a row on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(int firstRow, Span<int> target)
    {
        if (_bytes is not null)
            Widen(_bytes.AsSpan(firstRow, target.Length), target);
        else if (_shorts is not null)
            Widen(_shorts.AsSpan(firstRow, target.Length), target);
        else
            _ints.AsSpan(firstRow, target.Length).CopyTo(target);
    }

    /// <summary>Each row's value, from those of the codes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public T[] Lookup<T>(T[] byCode)
    {
        T[] values = GC.AllocateUninitializedArray<T>(Count);
        Span<int> buffer = stackalloc int[BlockRows];
        for (int from = 0; from < Count; from += BlockRows)
        {
            var block = Read(from, buffer);
            for (int i = 0; i < block.Length; i++)
                values[from + i] = byCode[block[i]];
        }

        return values;
    }

    /// <summary>The codes of some rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowCodes On(int[] rows)
    {
        var chosen = new RowCodes(rows.Length, LargestThatFits);
        foreach (int row in rows)
            chosen.Add(this[row]);
        return chosen;
    }

    /// <summary>The same rows under other codes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowCodes Recoded(int[] newCodeOf)
    {
        var recoded = new RowCodes(Count, newCodeOf.Length == 0 ? 0 : newCodeOf.Max());
        Span<int> buffer = stackalloc int[BlockRows];
        for (int from = 0; from < Count; from += BlockRows)
        {
            var old = Read(from, buffer);
            for (int i = 0; i < old.Length; i++)
                buffer[i] = newCodeOf[old[i]];
            recoded.AddRange(buffer[..old.Length]);
        }

        return recoded;
    }

    /// <returns>The first row that has the code, or -1.</returns>
    public int IndexOf(int code)
    {
        for (int row = 0; row < Count; row++)
        {
            if (this[row] == code)
                return row;
        }

        return -1;
    }

    /// <summary>Four bytes a row: the array that holds the codes if there is one, and otherwise a copy.</summary>
    public int[] ToArray()
    {
        if (_ints is not null)
            return _ints.Length == Count ? _ints : _ints[..Count];
        int[] codes = GC.AllocateUninitializedArray<int>(Count);
        CopyTo(0, codes);
        return codes;
    }

    public IEnumerator<int> GetEnumerator()
    {
        for (int row = 0; row < Count; row++)
            yield return this[row];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> source, Span<TTo> target)
        where TFrom : IBinaryInteger<TFrom>
        where TTo : IBinaryInteger<TTo>
    {
        target = target[..source.Length];
        for (int i = 0; i < source.Length; i++)
            target[i] = TTo.CreateTruncating(source[i]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ReadOnlySpan<byte> source, Span<int> target)
    {
        int done = 0;
        for (; done + Vector<byte>.Count <= source.Length; done += Vector<byte>.Count)
        {
            Vector.Widen(new Vector<byte>(source[done..]), out var lower, out var upper);
            Widen(lower, target[done..]);
            Widen(upper, target[(done + Vector<ushort>.Count)..]);
        }

        Convert(source[done..], target[done..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ReadOnlySpan<ushort> source, Span<int> target)
    {
        int done = 0;
        for (; done + Vector<ushort>.Count <= source.Length; done += Vector<ushort>.Count)
            Widen(new Vector<ushort>(source[done..]), target[done..]);
        Convert(source[done..], target[done..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Widen(Vector<ushort> codes, Span<int> target)
    {
        Vector.Widen(codes, out var lower, out var upper);
        Vector.AsVectorInt32(lower).CopyTo(target);
        Vector.AsVectorInt32(upper).CopyTo(target[Vector<int>.Count..]);
    }

    private void Write(int firstRow, ReadOnlySpan<int> codes)
    {
        if (_bytes is not null)
            Convert(codes, _bytes.AsSpan(firstRow));
        else if (_shorts is not null)
            Convert(codes, _shorts.AsSpan(firstRow));
        else
            codes.CopyTo(_ints.AsSpan(firstRow));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MakeRoom(int rows, int largestCode)
    {
        long needed = (long)Count + rows;
        if (needed > Capacity)
            Reallocate(
                (int)Math.Min(Array.MaxLength, Math.Max(needed, 2L * Capacity)),
                Math.Max(largestCode, LargestThatFits)
            );
        else if (largestCode > LargestThatFits)
            Reallocate(Capacity, largestCode);
    }

    // The arrays are not cleared, so that the room not yet used takes no memory.
    private void Reallocate(int capacity, int largestCode)
    {
        var bytes = largestCode <= byte.MaxValue ? Moved<byte>(capacity) : null;
        var shorts = largestCode is > byte.MaxValue and <= ushort.MaxValue ? Moved<ushort>(capacity) : null;
        _ints = largestCode > ushort.MaxValue ? Moved<int>(capacity) : null;
        _bytes = bytes;
        _shorts = shorts;
    }

    private T[] Moved<T>(int capacity)
        where T : IBinaryInteger<T>
    {
        T[] target = GC.AllocateUninitializedArray<T>(capacity);
        if (_bytes is not null)
            Convert<byte, T>(_bytes.AsSpan(0, Count), target);
        else if (_shorts is not null)
            Convert<ushort, T>(_shorts.AsSpan(0, Count), target);
        else
            Convert<int, T>(_ints.AsSpan(0, Count), target);
        return target;
    }
}
