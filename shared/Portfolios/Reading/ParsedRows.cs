using System.Runtime.CompilerServices;

namespace Ratewright.Portfolios;

/// <summary>
/// The wanted cells of some thousand rows, as keys, on their way into the columns. It is used again and again.
/// </summary>
/// <param name="places">Each wanted column's place in a row.</param>
internal sealed class ParsedRows(int[] places)
{
    private const int FirstCapacity = 256;

    private readonly ulong[][] _keys = [.. places.Select(_ => new ulong[FirstCapacity])];
    private readonly TextPool _longCells = new();
    private readonly char[] _firstCell = new char[40];
    private int _firstCellLength;

    public LineNumbers Lines { get; private set; } = new();

    public int Count => Lines.Count;

    /// <summary>
    /// The last row's first cell, where a label such as "Total" stands even if that column is not wanted.
    /// </summary>
    public string LastFirstCell => new(_firstCell, 0, _firstCellLength);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowCursor row)
    {
        int at = Count;
        if (at == _keys[0].Length)
        {
            for (int column = 0; column < _keys.Length; column++)
                Array.Resize(ref _keys[column], 2 * at);
        }

        for (int column = 0; column < places.Length; column++)
        {
            var cell = places[column] < row.Count ? row.Cell(places[column]) : [];
            ulong key = CellKey.Of(cell);
            _keys[column][at] = CellKey.IsLong(key) ? CellKey.WithPlace(key, _longCells.Add(cell)) : key;
        }

        var first = row.Cell(0);
        _firstCellLength = Math.Min(first.Length, _firstCell.Length);
        first[.._firstCellLength].CopyTo(_firstCell);
        Lines.Add(row.Line);
    }

    /// <param name="index">Which of the wanted columns it is.</param>
    public void AppendTo(TextColumn column, int index) => column.Append(_keys[index].AsSpan(0, Count), _longCells);

    public void Clear()
    {
        Lines = new LineNumbers();
        _longCells.Clear();
    }
}
