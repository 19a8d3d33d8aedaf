using System.Buffers;
using System.Globalization;
using System.Text;

namespace Ratewright.Cli;

/// <summary>
/// Lines of CSV in memory, written as <see cref="Csv"/> writes them, but with no object made for a cell.
/// </summary>
internal sealed class CsvLines(int expectedBytes = 256)
{
    /// <summary>The longest that a double is written, with room to spare.</summary>
    private const int NumberBytes = 32;

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\"\r\n");

    private readonly ArrayBufferWriter<byte> _bytes = new(expectedBytes);
    private bool _isInLine;

    public ReadOnlyMemory<byte> Bytes => _bytes.WrittenMemory;

    public static ReadOnlyMemory<byte> Header(IEnumerable<string> names)
    {
        var line = new CsvLines();
        foreach (string name in names)
            line.Text(name);
        line.EndLine();
        return line.Bytes;
    }

    public void Text(string? text)
    {
        BeginCell();
        if (string.IsNullOrEmpty(text))
            return;
        string inert = Csv.Inert(text);
        string cell = inert.AsSpan().ContainsAny(NeedQuotes) ? $"\"{inert.Replace("\"", "\"\"")}\"" : inert;
        Encoding.UTF8.GetBytes(cell, _bytes);
    }

    /// <summary>With all its digits.</summary>
    public void Number(double? number)
    {
        BeginCell();
        if (number is not { } value)
            return;
        value.TryFormat(_bytes.GetSpan(NumberBytes), out int length, provider: CultureInfo.InvariantCulture);
        _bytes.Advance(length);
    }

    public void EndLine()
    {
        Put('\n');
        _isInLine = false;
    }

    private void BeginCell()
    {
        if (_isInLine)
            Put(',');
        _isInLine = true;
    }

    private void Put(char mark)
    {
        _bytes.GetSpan(1)[0] = (byte)mark;
        _bytes.Advance(1);
    }
}
