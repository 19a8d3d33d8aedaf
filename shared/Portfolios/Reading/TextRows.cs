using System.Runtime.CompilerServices;
using nietras.SeparatedValues;

namespace Ratewright.Portfolios;

/// <summary>A quotation mark inside a cell was taken to open a quoted one, and swallowed what follows.</summary>
internal sealed class StrayQuoteException(int line) : Exception
{
    public int Line => line;
}

/// <summary>What quotation marks do in a file.</summary>
internal enum Quotes
{
    /// <summary>They enclose cells, and hide the delimiters and line ends inside.</summary>
    Enclose,

    /// <summary>They are characters like any other, as in 12" wheel.</summary>
    AreText,
}

/// <summary>The rows of delimited text.</summary>
internal sealed class TextRows : RowCursor
{
    private readonly BoundedReader _text;
    private readonly SepReader _reader;
    private readonly char _delimiter;
    private readonly int _linesBefore;

    public TextRows(TextReader text, char delimiter, Quotes quotes, Limits limits, int firstLine = 1)
    {
        _linesBefore = firstLine - 1;
        Line = _linesBefore;
        NextLine = firstLine;
        _text = new BoundedReader(text, quotes, limits, this);
        _delimiter = delimiter;
        _reader = new Sep(delimiter)
            .Reader(options =>
                options with
                {
                    HasHeader = false,
                    DisableColCountCheck = true,
                    DisableQuotesParsing = quotes == Quotes.AreText,
                }
            )
            .From(_text);
    }

    /// <summary>The line after the current row.</summary>
    public int NextLine { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override bool MoveNext()
    {
        if (!_reader.MoveNext())
            return false;
        var row = _reader.Current;

        // Sep misnumbers the start of a first row that is no header, so each row starts where the last one ended.
        Line = NextLine;
        NextLine = _linesBefore + row.LineNumberToExcl;
        Count = row.ColCount;
        _text.EndRow(row.Span.Length);
        bool spansLines = NextLine - Line > 1;
        for (int index = 0; spansLines && index < Count; index++)
        {
            if (row[index].Span.ContainsAny('\r', '\n') && !IsQuoted(row[index].Span.Trim()))
                throw new StrayQuoteException(Line);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override ReadOnlySpan<char> Cell(int index)
    {
        var cell = _reader.Current[index].Span;
        if (!_text.HasQuotes)
            return cell;
        var inner = IsQuoted(cell) ? cell[1..^1] : cell;
        return HasMark(inner) ? Unquoted(cell) : inner;
    }

    public override void Dispose()
    {
        _reader.Dispose();
        _text.Dispose();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsQuoted(ReadOnlySpan<char> cell) => cell is ['"', .., '"'];

    /// <summary>Most cells are too short to repay a vectorised search.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasMark(ReadOnlySpan<char> cell)
    {
        foreach (char letter in cell)
        {
            if (letter == '"')
                return true;
        }

        return false;
    }

    /// <summary>A cell with quotation marks other than a pair around it.</summary>
    private ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> cell)
    {
        // Excel keeps leading zeros by writing ="007".
        var inner = cell.Trim();
        inner = inner.StartsWith("=\"") ? inner[1..] : inner;
        if (!IsQuoted(inner))
        {
            bool opensQuote = inner[0] == '"' && inner.Count('"') % 2 == 1;
            if (opensQuote || cell.Contains(_delimiter))
                throw new StrayQuoteException(Line);
            return cell;
        }

        inner = inner[1..^1];
        if (!inner.Contains('"'))
            return inner;
        string text = inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        return text is ['=', '"', .. var kept, '"'] ? kept : text;
    }

    /// <summary>Stops a file that is too large, or a row that never ends, before it fills memory.</summary>
    private sealed class BoundedReader(TextReader inner, Quotes quotes, Limits limits, RowCursor rows) : TextReader
    {
        private const int MostAtOnce = 1 << 15;

        private long _total;
        private long _atLastRow;

        /// <summary>Whether the text so far has a quotation mark.</summary>
        public bool HasQuotes { get; private set; }

        public void EndRow(int length)
        {
            if (length > limits.LineLength)
                throw TooLong(rows.Line);
            _atLastRow = _total;
        }

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            if (_total - _atLastRow > limits.LineLength + 2 * MostAtOnce)
                throw TooLong(rows.Line + 1);
            int read = inner.Read(buffer[..Math.Min(buffer.Length, MostAtOnce)]);
            HasQuotes = HasQuotes || buffer[..read].Contains('"');
            _total += read;
            if (_total > limits.Bytes)
                throw Limits.Exceeded("", "the file holds more bytes", limits.Bytes, nameof(Limits.Bytes));
            return read;
        }

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            base.Dispose(disposing);
        }

        private Exception TooLong(int line) =>
            HasQuotes && quotes == Quotes.Enclose
                ? new StrayQuoteException(line)
                : Limits.Exceeded("", $"line {line} has more characters", limits.LineLength, nameof(Limits.LineLength));
    }
}
