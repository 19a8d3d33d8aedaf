using System.Runtime.CompilerServices;

namespace Ratewright.Portfolios;

/// <summary>
/// Turns a file's rows into columns: those below the header, without blank rows, repeated headers, a database
/// client's rules and row counts, or notes at the foot.
/// </summary>
internal sealed class TableScanner
{
    private const int LastHeaderRow = 10_000;
    private const int RowsAtOnce = 4096;

    // A shorter table may be all groups and their sums, which only the whole of it shows.
    private const int FewestRowsOfPiece = SummedGroups.MostRows + 1;

    // It does not depend on the cores, so that every machine meets a file's faults in the same order.
    private const int BlocksAtOnce = 16;

    // A whole worksheet of empty rows may follow a table, and a cell may hold several lines.
    private const long SpareLines = 4_000_000;
    private const long MostLinesPerRow = 20;

    private readonly Header _header;
    private readonly TableRequest _request;
    private readonly char? _delimiter;
    private readonly Calculation _calculation;
    private readonly int[] _places;
    private readonly RowShapes _shapes;
    private readonly FigureColumns _figures;
    private readonly TableFoot _foot = new();
    private readonly ClosingNotes _closing = new();

    // Rows that were read in order, and are not yet in the columns.
    private readonly ParsedRows _pending;
    private string _lastFirstCell = "";

    // The rows since the last piece was handed on, which without pieces are all.
    private TextColumn[] _columns;
    private LineNumbers _lines = new();
    private int _rowsHandedOn;

    private TableScanner(Func<RowCursor> open, TableRequest request, char? delimiter, Calculation calculation)
    {
        using (var first = open())
        {
            var sample = first.Sample(calculation.Limits, Math.Min(request.Format.HeaderRow, LastHeaderRow));
            _header = Header.Find(sample, request, delimiter);
            _figures = new FigureColumns(sample.FindAll(row => row.Line > _header.Line && row.Filled > 1));
        }

        int[] selected = _header.Select(request);
        _request = request;
        _delimiter = delimiter;
        _calculation = calculation;
        _places = Array.ConvertAll(selected, index => index + _header.Shift);
        _columns = Array.ConvertAll(selected, index => new TextColumn(_header.Names[index]));
        _shapes = new RowShapes(_header, probe: _places.Max(), _figures);
        _pending = new ParsedRows(_places);
    }

    private int RowsSoFar => _rowsHandedOn + _lines.Count + _pending.Count;

    /// <summary>Reads rows one after another.</summary>
    /// <param name="open">Starts at the first row each time.</param>
    /// <param name="delimiter">Null for a typed format.</param>
    public static RawTable Scan(Func<RowCursor> open, TableRequest request, char? delimiter, Calculation calculation)
    {
        var scanner = new TableScanner(open, request, delimiter, calculation);
        using var rows = open();
        scanner.ReadInOrder(rows);
        return scanner.Finish();
    }

    /// <summary>Reads delimited text on all cores, with the result that <see cref="Scan"/> would give.</summary>
    public static RawTable ScanText(
        Func<TextReader> open,
        char delimiter,
        Quotes quotes,
        TableRequest request,
        Calculation calculation
    )
    {
        TextRows RowsOf(TextReader text, int firstLine) => new(text, delimiter, quotes, calculation.Limits, firstLine);
        if (request.SampleRows < int.MaxValue)
            return Scan(() => RowsOf(open(), 1), request, delimiter, calculation);

        var scanner = new TableScanner(() => RowsOf(open(), 1), request, delimiter, calculation);
        using var text = open();
        scanner.ReadBlocks(new TextBlocks(text, quotes, calculation.Limits), RowsOf);
        return scanner.Finish();
    }

    /// <summary>
    /// While one thread unpacks the next blocks, the others parse the last ones. Then each takes a column.
    /// </summary>
    private void ReadBlocks(TextBlocks source, Func<TextReader, int, TextRows> rowsOf)
    {
        List<TextBlock> current = [];
        List<TextBlock> next = [];
        Refill(current, source, blocks: 1);
        int line = 1;
        while (current.Count > 0)
        {
            bool isAboveHeader = line <= _header.Line;
            if (isAboveHeader)
                Refill(next, source, blocks: 1);
            else
                _calculation.For(1 + current.Count, task =>
                {
                    if (task == 0)
                        Refill(next, source, BlocksAtOnce);
                    else
                        current[task - 1].PlainLines = TryParse(current[task - 1], rowsOf);
                });
            line = TakeBlocks(current, line, rowsOf);
            RequireRowsBy(line);
            if (next.Count > 0)
                HandOnPiece();
            (current, next) = (next, current);
        }
    }

    private void HandOnPiece()
    {
        // The last rows may yet turn out to be notes.
        bool mayEndHere = _foot.HasNotes || _closing.Continues(RowsSoFar);
        if (_request.Pieces is not { } pieces || _lines.Count < FewestRowsOfPiece || mayEndHere)
            return;

        var piece = Table(pieces);
        _rowsHandedOn += piece.Rows;
        _columns = Array.ConvertAll(_columns, column => new TextColumn(column.Name));
        _lines = new LineNumbers();
        pieces.Take(piece, _lastFirstCell);
    }

    private void Refill(List<TextBlock> buffers, TextBlocks source, int blocks)
    {
        for (int index = 0; index < blocks; index++)
        {
            if (index == buffers.Count)
                buffers.Add(new TextBlock(new ParsedRows(_places)));
            buffers[index].PlainLines = null;
            if (!buffers[index].Fill(source))
            {
                buffers.RemoveRange(index, buffers.Count - index);
                return;
            }
        }
    }

    /// <returns>The block's lines; null at the first row that is neither data nor layout.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int? TryParse(TextBlock block, Func<TextReader, int, TextRows> rowsOf)
    {
        block.Rows.Clear();
        try
        {
            using var rows = rowsOf(block.Open(), 1);
            while (rows.MoveNext())
            {
                var shape = _shapes.Of(rows);
                if (shape == RowShape.Data)
                    block.Rows.Add(rows);
                else if (shape != RowShape.Layout)
                    return null;
            }

            return rows.NextLine - 1;
        }
        catch (Exception fault) when (fault is InputException or StrayQuoteException)
        {
            // Read in order, the block fails again, and then at its true line.
            return null;
        }
    }

    /// <returns>The line after the last block.</returns>
    private int TakeBlocks(List<TextBlock> blocks, int line, Func<TextReader, int, TextRows> rowsOf)
    {
        List<ParsedRows> parsed = [];
        foreach (var block in blocks)
        {
            if (block.PlainLines is { } lines && !_foot.HasNotes)
            {
                CountRows(block.Rows, linesBefore: line - 1);
                parsed.Add(block.Rows);
                line += lines;
                continue;
            }

            AppendToColumns(parsed);
            using var rows = rowsOf(block.Open(), line);
            ReadInOrder(rows);
            line = rows.NextLine;
        }

        AppendToColumns(parsed);
        return line;
    }

    private void AppendToColumns(List<ParsedRows> parsed)
    {
        if (parsed.Count > 0)
            _calculation.For(_columns.Length, index => parsed.ForEach(rows => rows.AppendTo(_columns[index], index)));
        parsed.Clear();
    }

    private void ReadInOrder(RowCursor rows)
    {
        while (RowsSoFar < _request.SampleRows && rows.MoveNext())
        {
            if (rows.Line % RowsAtOnce == 0)
            {
                _calculation.ThrowIfCancelled();
                RequireRowsBy(rows.Line);
            }

            if (rows.Line <= _header.Line || !IsData(rows))
                continue;
            if (_foot.HasNotes)
                throw _foot.NoteInsideTable();
            _pending.Add(rows);
            if (_pending.Count == RowsAtOnce)
                TakePending();
        }

        TakePending();
    }

    /// <summary>A small gzip file can hold billions of empty lines, which the limit on rows does not count.</summary>
    private void RequireRowsBy(int line) =>
        Require.That(
            line <= SpareLines + MostLinesPerRow * RowsSoFar,
            "",
            $"its first {line:N0} lines hold only {RowsSoFar:N0} rows of data; remove the empty lines"
        );

    private void TakePending()
    {
        CountRows(_pending, linesBefore: 0);
        for (int index = 0; index < _columns.Length; index++)
            _pending.AppendTo(_columns[index], index);
        _pending.Clear();
    }

    private void CountRows(ParsedRows rows, int linesBefore)
    {
        if ((long)_rowsHandedOn + _lines.Count + rows.Count > _calculation.Limits.Rows)
            throw Limits.Exceeded("", "the file has more rows", _calculation.Limits.Rows, nameof(Limits.Rows));
        _lines.Append(rows.Lines, linesBefore);
        if (rows.Count > 0)
            _lastFirstCell = rows.LastFirstCell;
        _request.OnRows?.Invoke(rows.Count);
    }

    /// <exception cref="InputException">The row's cells do not line up with the header.</exception>
    private bool IsData(RowCursor row)
    {
        var shape = _shapes.Of(row);
        if (shape == RowShape.OneCell)
        {
            var text = row.Cell(0).Trim();
            bool mayBeNote = _shapes.FewestCells > 1 && RowsSoFar > 0;
            if (_foot.TakeRowCount(text, RowsSoFar) || (mayBeNote && _foot.TakeNote(text, row.Line)))
                return false;
            shape = row.Count < _shapes.FewestCells ? RowShape.Misaligned : RowShape.Data;
        }

        if (shape == RowShape.Layout)
            return false;
        bool mayBeLongerNote = RowsSoFar > 0 && _figures.AreAllWithoutFigure(row);
        if (mayBeLongerNote && (_foot.HasNotes || (shape == RowShape.Misaligned && _closing.Continues(RowsSoFar))))
        {
            _foot.AddNote(TextOf(row), row.Line);
            return false;
        }

        bool isShort = _request.AllowsShortRows && row.Count < _shapes.FewestCells;
        if (shape == RowShape.Misaligned && !isShort)
            throw _shapes.Misaligned(row);
        if (mayBeLongerNote)
            KeepInMind(row);
        return true;
    }

    private static string TextOf(RowCursor row) => string.Join(' ', row.Current().Cells.Where(cell => cell.Length > 0));

    private void KeepInMind(RowCursor row)
    {
        int filled = row.Current().Filled;
        if (!_closing.Continues(RowsSoFar))
        {
            // A row that fills every column is data, whatever it holds.
            if (filled >= _shapes.FewestCells)
                return;
            _closing.Start(_pending.Count > 0 ? _pending.LastFirstCell : _lastFirstCell);
        }

        bool isLoneWord = filled == 1 && !_closing.Continues(RowsSoFar);
        _closing.Add(RowsSoFar, row.Line, TextOf(row), holdsWords: !isLoneWord && _figures.HoldWords(row));
    }

    private RawTable Table(TablePieces? pieces) =>
        new(_request, _delimiter, _columns, _lines)
        {
            HeaderNames = _header.Names,
            RowsBefore = _rowsHandedOn,
            Pieces = pieces,
        };

    private RawTable Finish()
    {
        var pieces = _request.Pieces is { HaveBegun: true } begun ? begun : null;
        var table = Table(pieces);
        if (_closing.AtEndOf(RowsSoFar) is { Count: > 0 } notes)
        {
            foreach (var (line, text) in notes)
                _foot.AddNote(text, line);
            table.Remove([.. Enumerable.Range(table.Rows - notes.Count, notes.Count)]);
            _lastFirstCell = _closing.FirstCellAbove;
        }

        _foot.Warn(_request.Name, _calculation);
        if (pieces is null)
            Subtotals.Remove(table, _lastFirstCell, _calculation);
        else
            pieces.Check(table, _lastFirstCell);
        return table;
    }
}
