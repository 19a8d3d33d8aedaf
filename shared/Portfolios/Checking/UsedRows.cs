using System.Runtime.InteropServices;

namespace Ratewright.Portfolios;

/// <summary>
/// The rows of a table that go into the portfolio. Where all do, columns pass through without a copy.
/// </summary>
internal sealed class UsedRows
{
    // Null if every row is used.
    private readonly int[]? _rows;

    public UsedRows(CheckedTable table)
    {
        var reasons = MemoryMarshal.AsBytes(table.Reasons.AsSpan());
        Count = reasons.Count((byte)Reason.Used);
        if (Count == table.Rows)
            return;
        _rows = new int[Count];
        int at = 0;
        for (int row = 0; row < table.Rows; row++)
        {
            if (table.IsUsed(row))
                _rows[at++] = row;
        }
    }

    public int Count { get; }

    /// <summary>The table's row, given the portfolio's.</summary>
    public int this[int index] => _rows is null ? index : _rows[index];

    /// <summary>The portfolio's row, given the table's.</summary>
    public int IndexOf(int row) => _rows is null ? row : Array.BinarySearch(_rows, row);

    public T[] Of<T>(T[] byRow) => _rows is null ? byRow : Array.ConvertAll(_rows, row => byRow[row]);

    public RowCodes Of(RowCodes byRow) => _rows is null ? byRow : byRow.On(_rows);
}
