namespace Ratewright.Portfolios;

/// <summary>The rows of a source that comes as batches of columns, after a header row of their names.</summary>
internal abstract class ColumnarRows : RowCursor
{
    private Func<int, string>?[] _columns = [];
    private int _row = -1;
    private int _batchRows;

    /// <summary>Known after construction.</summary>
    protected abstract IReadOnlyList<string> Names { get; }

    public override bool MoveNext()
    {
        // The header is no row of the source, so data rows count from 1.
        if (Count == 0)
            return (Count = Names.Count) > 0;
        for (_row++; _row >= _batchRows; _row = 0)
        {
            if (NextBatch() is not { } rows)
                return false;
            (_batchRows, _columns) = (rows, new Func<int, string>?[Count]);
        }

        Line++;
        return true;
    }

    public override ReadOnlySpan<char> Cell(int index) =>
        Line == 0 ? Names[index] : (_columns[index] ??= Load(index))(_row);

    /// <returns>The next batch's rows; null at the end.</returns>
    protected abstract int? NextBatch();

    /// <summary>One column of the current batch, as each row's text.</summary>
    protected abstract Func<int, string> Load(int column);
}
