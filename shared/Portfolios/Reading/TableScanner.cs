using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>Turns a cursor's rows into columns: below the header, without blank rows, repeated headers or notes at the foot.</summary>
internal sealed partial class TableScanner
{
    private readonly RowCursor _rows;
    private readonly Header _header;
    private readonly Calculation _calculation;
    private readonly (int Index, TextColumn Column)[] _columns;
    private readonly List<int> _lines = [];
    private readonly List<(int Line, string Text)> _notes = [];
    private readonly char[] _firstCell = new char[40];
    private int _firstCellLength;

    private TableScanner(RowCursor rows, Header header, TableRequest request, Calculation calculation)
    {
        (_rows, _header, _calculation) = (rows, header, calculation);
        var indices = request.Columns.Select(header.IndexOf).Where(index => index >= 0);
        if (request.AllColumns)
            indices = Enumerable
                .Range(0, header.Names.Length)
                .Where(index => header.Names[index].Length > 0)
                .DistinctBy(index => Header.Key(header.Names[index]))
                .Concat(indices);
        _columns = [.. indices.Distinct().Select(index => (index + header.Shift, new TextColumn(header.Names[index])))];
    }

    /// <param name="open">Starts at the first row each time.</param>
    /// <param name="delimiter">Null for a typed format.</param>
    public static RawTable Scan(Func<RowCursor> open, TableRequest request, char? delimiter, Calculation calculation)
    {
        Header header;
        using (var first = open())
            header = Header.Find(
                first.Sample(calculation.Limits, Math.Min(request.Format.HeaderRow, 10_000)),
                request,
                delimiter
            );

        using var rows = open();
        var scanner = new TableScanner(rows, header, request, calculation);
        scanner.ReadRows();
        Require.That(scanner._columns.Length > 0, "", "the file has none of the columns asked for");
        if (scanner._notes.Count > 0)
            calculation.Warn(
                "footer_left_out",
                $"{request.Name} ends with text below its table, which is left out.",
                scanner._notes.Count,
                scanner._notes.Select(note => $"line {note.Line}: {note.Text}")
            );

        var table = new RawTable(
            request,
            delimiter,
            [.. scanner._columns.Select(column => column.Column)],
            scanner._lines
        );
        Subtotals.Remove(table, scanner._firstCell.AsSpan(0, scanner._firstCellLength).ToString(), calculation);
        return table;
    }

    [GeneratedRegex(@"^\W|\p{L}.*[\s:]|[\s:].*\p{L}|^total", RegexOptions.IgnoreCase)]
    private static partial Regex Prose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRows()
    {
        int width = _header.Names.Length + _header.Shift,
            named = Array.FindLastIndex(_header.Names, name => name.Length > 0) + 1 + _header.Shift;
        int probe = _columns.Length > 0 ? _columns[^1].Index : 0;
        string probeName = _header.Names[probe - _header.Shift];
        while (_rows.MoveNext())
        {
            if (_rows.Line <= _header.Line)
                continue;
            if ((_rows.Line & 0xFFFF) == 0)
                _calculation.ThrowIfCancelled();

            // One cell tells whether the row needs a closer look.
            var cell = _rows.Count == width ? _rows.Cell(probe) : [];
            if (
                (cell.IsEmpty || char.IsWhiteSpace(cell[0]) || probe == 0 || cell.SequenceEqual(probeName))
                && !IsData(named, width)
            )
                continue;
            if (_notes.Count > 0)
                throw new InputException(
                    "",
                    $"line {_notes[0].Line} holds only the text '{_notes[0].Text}', in the middle of the table"
                );
            if (_lines.Count >= _calculation.Limits.Rows)
                throw Limits.Exceeded("", "the file has more rows", _calculation.Limits.Rows, nameof(Limits.Rows));

            _lines.Add(_rows.Line);
            foreach (var (index, column) in _columns)
                column.Add(_rows.Cell(index));
            cell = _rows.Cell(0);
            cell[..(_firstCellLength = Math.Min(cell.Length, _firstCell.Length))].CopyTo(_firstCell);
        }
    }

    /// <exception cref="InputException">The row's cells do not line up with the header.</exception>
    private bool IsData(int named, int width)
    {
        int last = _rows.Count - 1;
        while (last >= 0 && _rows.Cell(last).Trim().Trim('\u001A').IsEmpty)
            last--;
        if (last < 0)
            return false;
        if (
            _rows.Count >= named
            && _header.Shift == 0
            && last == named - 1
            && Enumerable
                .Range(0, named)
                .All(index => _rows.Cell(index).Trim().Trim('\uFEFF').SequenceEqual(_header.Names[index]))
        )
            return false;
        if (
            last == 0
            && named > 1
            && _lines.Count > 0
            && Prose().IsMatch(_rows.Cell(0).Trim())
            && _notes.Count < 100
            && !NumberText.Parse(_rows.Cell(0)).IsNumber
        )
        {
            _notes.Add((_rows.Line, new string(_rows.Cell(0).Trim()[..Math.Min(80, _rows.Cell(0).Trim().Length)])));
            return false;
        }

        if (_rows.Count < named || last >= width)
            throw new InputException(
                "",
                $"line {_rows.Line} has {(last >= width ? last + 1 : _rows.Count)} cells where the header has {named}; check its delimiters and quotes, or set format.delimiter"
            );
        return true;
    }
}
