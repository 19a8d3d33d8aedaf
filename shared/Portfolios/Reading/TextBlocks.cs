namespace Ratewright.Portfolios;

/// <summary>Cuts a text into blocks of whole rows, so that threads can parse them apart.</summary>
internal sealed class TextBlocks(TextReader text, Quotes quotes, Limits limits)
{
    private const int BlockChars = 1 << 17;

    // The start of a row that the last block cut off.
    private char[] _carried = [];
    private long _charsRead;

    /// <summary>Reads the next block into a buffer, which grows if one row needs it.</summary>
    /// <returns>Its length; 0 at the end of the text.</returns>
    public int Read(ref char[] buffer)
    {
        if (buffer.Length < _carried.Length + BlockChars / 2)
            buffer = GC.AllocateUninitializedArray<char>(_carried.Length + BlockChars);
        _carried.CopyTo(buffer, 0);
        int filled = _carried.Length;
        while (true)
        {
            int read = text.ReadBlock(buffer.AsSpan(filled));
            filled += read;
            _charsRead += read;
            if (_charsRead > limits.Bytes)
                throw Limits.Exceeded("", "the file holds more bytes", limits.Bytes, nameof(Limits.Bytes));

            // A row that never ends is passed on as it is, for the parser to refuse by its line.
            bool isLast = filled < buffer.Length;
            int end = isLast ? filled : EndOfLastRow(buffer);
            if (end == 0 && filled > limits.LineLength + BlockChars)
                end = filled;
            if (end > 0 || isLast)
            {
                _carried = buffer[end..filled];
                return end;
            }

            Array.Resize(ref buffer, 2 * buffer.Length);
        }
    }

    /// <summary>A line's end closes a row if an even number of quotation marks come before it.</summary>
    /// <returns>0 if no row ends in the text.</returns>
    private int EndOfLastRow(ReadOnlySpan<char> block)
    {
        // A carriage return at the very end may have its line feed still to come.
        var rows = block[^1] == '\r' ? block[..^1] : block;
        int marks = quotes == Quotes.Enclose ? rows.Count('"') : 0;
        for (int end = rows.LastIndexOfAny('\n', '\r'); end >= 0; end = rows.LastIndexOfAny('\n', '\r'))
        {
            if (marks > 0)
                marks -= rows[end..].Count('"');
            if (marks % 2 == 0)
                return end + 1;
            rows = rows[..end];
        }

        return 0;
    }
}

/// <summary>One block of a text, and the rows that a thread has made of it.</summary>
internal sealed class TextBlock(ParsedRows rows)
{
    private char[] _text = [];
    private int _length;

    /// <summary>Their lines count from the block's start.</summary>
    public ParsedRows Rows => rows;

    /// <summary>
    /// The lines that it spans; null if it has rows that can only be judged in the order of the file.
    /// </summary>
    public int? PlainLines { get; set; }

    /// <returns>False at the end of the text.</returns>
    public bool Fill(TextBlocks source)
    {
        _length = source.Read(ref _text);
        return _length > 0;
    }

    public TextReader Open() => new Reader(_text.AsMemory(0, _length));

    private sealed class Reader(ReadOnlyMemory<char> text) : TextReader
    {
        private ReadOnlyMemory<char> _rest = text;

        public override int Read(Span<char> buffer)
        {
            int count = Math.Min(buffer.Length, _rest.Length);
            _rest.Span[..count].CopyTo(buffer);
            _rest = _rest[count..];
            return count;
        }
    }
}
