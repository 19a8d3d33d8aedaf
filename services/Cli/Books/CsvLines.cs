using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using Ratewright.Portfolios;

namespace Ratewright.Cli;

/// <summary>
/// Lines of CSV in memory, written as <see cref="Csv"/> writes them, but with no object made for a cell.
/// </summary>
internal sealed class CsvLines(int expectedBytes = 256)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n");

    // A pool of its own, so that a buffer that the writing thread returns serves the next batch on any other.
    private static readonly ArrayPool<byte> Buffers = ArrayPool<byte>.Create(1 << 24, maxArraysPerBucket: 32);

    // Every cell is followed by a comma, and the line's end takes the place of the last.
    private byte[] _bytes = Buffers.Rent(expectedBytes);
    private int _length;

    public static CsvLines Header(IEnumerable<string> names)
    {
        var line = new CsvLines();
        foreach (string name in names)
            line.Text(name);
        line.EndLine();
        return line;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Text(string? text) => EndCell(string.IsNullOrEmpty(text) ? 0 : Spell(text));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Text(TextColumn column, int row)
    {
        int digits = column.WriteDigits(row, Room(TextColumn.MostDigits));
        if (digits > 0)
            EndCell(digits);
        else
            Text(column.Text(row));
    }

    /// <summary>With all its digits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Number(double? number) =>
        EndCell(number is { } value ? ShortestDecimal.Write(value, Room(ShortestDecimal.RoomNeeded)) : 0);

    public void EndLine() => _bytes[_length - 1] = (byte)'\n';

    /// <summary>Writes the lines, and forgets them.</summary>
    public void MoveTo(Stream target)
    {
        target.Write(_bytes, 0, _length);
        Buffers.Return(_bytes);
        _bytes = [];
        _length = 0;
    }

    /// <returns>The bytes that the cell takes.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Spell(string text)
    {
        // Letters and digits need no quotes and cannot be taken for a formula.
        var room = Room(text.Length);
        int plain = 0;
        for (; plain < text.Length && char.IsAsciiLetterOrDigit(text[plain]); plain++)
            room[plain] = (byte)text[plain];
        if (plain == text.Length)
            return plain;

        string inert = Csv.Inert(text);
        string cell = inert.AsSpan().ContainsAny(NeedQuotes) ? $"\"{inert.Replace("\"", "\"\"")}\"" : inert;
        return Encoding.UTF8.GetBytes(cell, Room(Encoding.UTF8.GetMaxByteCount(cell.Length)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndCell(int bytes)
    {
        _length += bytes;
        Room(1)[0] = (byte)',';
        _length++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Room(int bytes)
    {
        if (_bytes.Length - _length < bytes)
            Grow(bytes);
        return _bytes.AsSpan(_length);
    }

    private void Grow(int bytes)
    {
        byte[] larger = Buffers.Rent(Math.Max(2 * _bytes.Length, _length + bytes));
        _bytes.AsSpan(0, _length).CopyTo(larger);
        Buffers.Return(_bytes);
        _bytes = larger;
    }
}
