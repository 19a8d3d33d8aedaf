using System.IO.Compression;
using System.Text;

namespace Ratewright.Portfolios;

/// <summary>Reads a table written as text: finds its compression, its encoding and its delimiter.</summary>
public static class TextFile
{
    private const int SniffedBytes = 4096;
    private const int SampleChars = 1 << 18;
    private const int SampleLines = 100;

    // A file of one column must not be cut at its decimal commas, so the comma comes last and wins no tie.
    private const string Delimiters = "\t;|,";

    /// <summary>
    /// A small file's text, by its byte-order mark, else as UTF-16 or UTF-8 if it is that, else as Windows-1252.
    /// </summary>
    public static string Decode(byte[] bytes)
    {
        var encoding = TextEncodings.Sniff(bytes);
        try
        {
            return encoding.GetString(bytes).TrimStart('\uFEFF');
        }
        catch (DecoderFallbackException)
        {
            TextEncodings.RequireLegacy(new MemoryStream(bytes), "correct that line");
            return TextEncodings.Western.GetString(bytes);
        }
    }

    internal static RawTable Read(Stream file, bool gzipped, TableRequest request, Calculation calculation)
    {
        Stream Open()
        {
            file.Position = 0;
            return gzipped ? new GZipStream(file, CompressionMode.Decompress, leaveOpen: true) : file;
        }

        var start = new byte[SniffedBytes];
        start = start[..Open().ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        bool isNamed = request.Format.Encoding.Length > 0;
        var encoding = isNamed ? TextEncodings.Named(request.Format.Encoding, start) : TextEncodings.Sniff(start);
        ForeignFormats.Refuse(start, encoding);
        bool isBinary = encoding is UTF8Encoding && start.Contains((byte)0);
        Require.That(!isBinary, "", "this is not a text, workbook or Parquet file; export the table as one of these");

        bool mayBeWestern = !isNamed && encoding is UTF8Encoding && start is not [0xEF, 0xBB, 0xBF, ..];
        try
        {
            return ReadText(() => Decoded(Open(), encoding), request, calculation);
        }
        catch (DecoderFallbackException) when (mayBeWestern)
        {
            TextEncodings.RequireLegacy(Open(), "correct that line, or set format.encoding");
            calculation.Warn(
                "encoding_assumed",
                $"{request.Name} is not UTF-8, so it is read as Windows-1252. "
                    + "If accented names look wrong, set format.encoding."
            );
            return ReadText(() => Decoded(Open(), TextEncodings.Western), request, calculation);
        }
        catch (DecoderFallbackException)
        {
            throw new InputException("", $"the file is not valid {encoding.WebName}; set format.encoding");
        }
    }

    private static StreamReader Decoded(Stream bytes, Encoding encoding)
    {
        var reader = new StreamReader(
            bytes,
            encoding,
            detectEncodingFromByteOrderMarks: false,
            1 << 16,
            leaveOpen: true
        );
        while (reader.Peek() == '\uFEFF')
            reader.Read();
        return reader;
    }

    /// <summary>
    /// A stray quotation mark suggests a file that does not quote its cells. If it does, reading it so fails too.
    /// </summary>
    private static RawTable ReadText(Func<TextReader> open, TableRequest request, Calculation calculation)
    {
        try
        {
            return Scan(open, Quotes.Enclose, request, calculation);
        }
        catch (StrayQuoteException stray)
        {
            try
            {
                return Scan(open, Quotes.AreText, request, calculation);
            }
            catch (Exception failure) when (failure is InputException or MissingColumnException or StrayQuoteException)
            {
                string second = failure is StrayQuoteException ? "" : $"; read without quotes, {failure.Message}";
                throw new InputException(
                    "",
                    $"line {stray.Line} has a quotation mark that is never closed, "
                        + $"or that stands inside an unquoted cell{second}"
                );
            }
        }
    }

    private static RawTable Scan(Func<TextReader> open, Quotes quotes, TableRequest request, Calculation calculation)
    {
        var limits = calculation.Limits;
        RawTable Delimited(char delimiter) => TableScanner.ScanText(open, delimiter, quotes, request, calculation);

        if (GivenDelimiter(request) is { } given)
            return Delimited(given);

        string sample = Sample(open, limits);
        var scores = Delimiters.Select(delimiter =>
            (delimiter, score: Score(sample, delimiter, quotes, request, limits))
        );
        var best = scores.MaxBy(candidate => candidate.score);
        if (FixedWidthRows.FindColumns(sample) is not { } starts)
            return Delimited(best.delimiter);

        FixedWidthRows Aligned(TextReader text) =>
            new(new TextRows(text, FixedWidthRows.NoDelimiter, Quotes.AreText, limits), starts);
        using var aligned = Aligned(new StringReader(sample));
        bool delimiterIsBetter = best.score.CompareTo(Header.Score(aligned.Sample(limits), request)) > 0;
        return delimiterIsBetter
            ? Delimited(best.delimiter)
            : TableScanner.Scan(() => Aligned(open()), request, ' ', calculation);
    }

    private static char? GivenDelimiter(TableRequest request) =>
        request.Format.Delimiter switch
        {
            "" => null,
            "tab" or "\\t" or "\t" => '\t',
            [>= ' ' and <= '~' and not '"' and var delimiter] => delimiter,
            var other => throw new InputException(
                "",
                $"format.delimiter must be one character, or tab, and not '{other}'"
            ),
        };

    private static string Sample(Func<TextReader> open, Limits limits)
    {
        var buffer = new char[Math.Clamp(limits.Bytes, 1, SampleChars)];
        using var reader = open();
        return new string(buffer, 0, reader.ReadBlock(buffer));
    }

    /// <summary>How many of the wanted columns a delimiter shows and, after that, how many rows of one width.</summary>
    private static (int Columns, int Rows) Score(
        string sample,
        char delimiter,
        Quotes quotes,
        TableRequest request,
        Limits limits
    )
    {
        try
        {
            using var rows = new TextRows(new StringReader(sample), delimiter, quotes, limits);
            return Header.Score(rows.Sample(limits), request);
        }
        catch (StrayQuoteException) when (quotes == Quotes.Enclose)
        {
            var lines = sample.Split('\n', '\r').Take(SampleLines);
            var rows = lines.Select(line => new SampleRow(0, line.Split(delimiter, StringSplitOptions.TrimEntries)));
            return Header.Score([.. rows], request);
        }
        catch (StrayQuoteException)
        {
            return (0, 0);
        }
    }
}
