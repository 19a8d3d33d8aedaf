using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The rows of typed batches, spooled one after another with their lengths.</summary>
internal sealed class BatchRows : ColumnarRows
{
    private readonly Stream _spool;
    private RowBatch _batch;

    public BatchRows(Stream spool)
    {
        (_spool, spool.Position) = (spool, 0);
        _batch = RowBatch.Parser.ParseDelimitedFrom(spool);
        (Names, spool.Position) = ([.. _batch.Columns.Select(column => column.Name)], 0);
    }

    protected override IReadOnlyList<string> Names { get; }

    public override void Dispose()
    {
        // The upload owns the spool.
    }

    protected override int? NextBatch()
    {
        if (_spool.Position == _spool.Length)
            return null;
        _batch = RowBatch.Parser.ParseDelimitedFrom(_spool);
        Require.That(
            _batch.Columns.Select(column => column.Name).SequenceEqual(Names),
            "",
            $"the batch after row {Line} does not have the first batch's columns in their order"
        );
        int rows = _batch.Columns[0].Texts.Count + _batch.Columns[0].Numbers.Count;
        foreach (var column in _batch.Columns)
            Require.That(
                column.Texts.Count + column.Numbers.Count == rows
                    && (column.Texts.Count == 0 || column.Numbers.Count == 0),
                "",
                $"in the batch after row {Line}, column '{column.Name}' needs {rows} texts or {rows} numbers"
            );
        return rows;
    }

    protected override Func<int, string> Load(int column) =>
        _batch.Columns[column] is { Texts.Count: > 0 } texts
            ? row => texts.Texts[row]
            : row => TextColumn.OfNumber(_batch.Columns[column].Numbers[row]);
}
