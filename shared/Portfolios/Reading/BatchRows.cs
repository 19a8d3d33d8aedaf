using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// The rows of typed batches, spooled one after another with their lengths, below a row of their columns' names.
/// </summary>
internal sealed class BatchRows : RowCursor
{
    private readonly Stream _spool;
    private readonly string[] _names;
    private RowBatch _batch;
    private int _batchRows;
    private int _row;

    public BatchRows(Stream spool)
    {
        _spool = spool;
        spool.Position = 0;
        _batch = RowBatch.Parser.ParseDelimitedFrom(spool);
        _names = [.. _batch.Columns.Select(column => column.Name)];
        spool.Position = 0;
    }

    public override bool MoveNext()
    {
        // The header is no row of the source, so it is line 0 and data rows count from 1.
        if (Count == 0)
        {
            Count = _names.Length;
            return Count > 0;
        }

        _row++;
        while (_row >= _batchRows)
        {
            if (_spool.Position == _spool.Length)
                return false;
            ReadBatch();
        }

        Line++;
        return true;
    }

    public override ReadOnlySpan<char> Cell(int index)
    {
        if (Line == 0)
            return _names[index];
        var column = _batch.Columns[index];
        return column.Texts.Count > 0 ? column.Texts[_row] : TextColumn.OfNumber(column.Numbers[_row]);
    }

    public override void Dispose()
    {
        // The upload owns the spool.
    }

    private void ReadBatch()
    {
        _batch = RowBatch.Parser.ParseDelimitedFrom(_spool);
        Require.That(
            _batch.Columns.Select(column => column.Name).SequenceEqual(_names),
            "",
            $"the batch after row {Line} does not have the first batch's columns in their order"
        );
        _row = 0;
        _batchRows = _batch.Columns[0].Texts.Count + _batch.Columns[0].Numbers.Count;
        foreach (var column in _batch.Columns)
        {
            bool ofOneKind = column.Texts.Count == 0 || column.Numbers.Count == 0;
            Require.That(
                ofOneKind && column.Texts.Count + column.Numbers.Count == _batchRows,
                "",
                $"in the batch after row {Line}, "
                    + $"column '{column.Name}' needs {_batchRows} texts or {_batchRows} numbers"
            );
        }
    }
}
