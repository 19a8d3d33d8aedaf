using System.IO.Compression;
using System.Text;

namespace Ratewright.Portfolios;

/// <summary>Reads delimited text: finds its compression, its encoding and its delimiter.</summary>
public static class TextFile
{
    private const int SampleChars = 1 << 18;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    private static Encoding Western => Encoding.GetEncoding(1252);

    /// <summary>A small file's text, by its byte-order mark, else as UTF-16 or UTF-8 if it is that, else as Windows-1252.</summary>
    public static string Decode(byte[] bytes)
    {
        var encoding = Sniff(bytes);
        try
        {
            return encoding.GetString(bytes).TrimStart('\uFEFF');
        }
        catch (DecoderFallbackException)
        {
            RequireLegacy(new MemoryStream(bytes), "mend that line");
            return Western.GetString(bytes);
        }
    }

    internal static RawTable Read(Stream file, bool gzipped, TableRequest request, Calculation calculation)
    {
        Stream Open()
        {
            file.Position = 0;
            return gzipped ? new GZipStream(file, CompressionMode.Decompress, leaveOpen: true) : file;
        }

        var start = new byte[4096];
        var opened = Open();
        start = start[..opened.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        var encoding = request.Format.Encoding.Length > 0 ? Named(request.Format.Encoding, start) : Sniff(start);
        Require.That(
            encoding is not UTF8Encoding || !start.Contains((byte)0),
            "",
            "this is no text, workbook or Parquet file"
        );

        StrayQuoteException? stray = null;
        while (true)
        {
            TextReader Text() =>
                SkipMarks(
                    new StreamReader(
                        Open(),
                        encoding,
                        detectEncodingFromByteOrderMarks: false,
                        1 << 16,
                        leaveOpen: true
                    )
                );
            try
            {
                char delimiter = Delimiter(request, Text, stray is null, calculation.Limits);
                return TableScanner.Scan(
                    () => new TextRows(Text(), delimiter, stray is null, calculation.Limits),
                    request,
                    delimiter,
                    calculation
                );
            }
            catch (DecoderFallbackException)
                when (request.Format.Encoding.Length == 0
                    && encoding is UTF8Encoding
                    && start is not [0xEF, 0xBB, 0xBF, ..]
                )
            {
                RequireLegacy(Open(), "mend that line, or set format.encoding");
                encoding = Western;
                calculation.Warn(
                    "encoding_assumed",
                    $"{request.Name} is not UTF-8, so it is read as Windows-1252. If accented names look wrong, set format.encoding."
                );
            }
            catch (DecoderFallbackException)
            {
                throw new InputException("", $"the file is not valid {encoding.WebName}; set format.encoding");
            }
            catch (StrayQuoteException found) when (stray is null)
            {
                // Such files do not quote their cells. If this one does, reading it without quotes fails too.
                stray = found;
            }
            catch (Exception failure) when (stray is not null && failure is InputException or StrayQuoteException)
            {
                throw new InputException(
                    "",
                    $"line {stray.Line} has a quotation mark that is never closed, or that stands inside an unquoted cell"
                        + (failure is InputException ? $"; read without quotes, {failure.Message}" : "")
                );
            }
        }
    }

    /// <summary>Refuses UTF-8 with a few bad bytes, all of whose accents another code page would garble.</summary>
    private static void RequireLegacy(Stream invalid, string remedy)
    {
        using var text = new StreamReader(invalid, Encoding.UTF8, leaveOpen: true);
        long line = 1,
            good = 0,
            bad = 0;
        for (int letter, after = 0; after < SampleChars && (letter = text.Read()) >= 0; after += bad > 0 ? 1 : 0)
            (line, good, bad) = (
                line + (letter == '\n' && bad == 0 ? 1 : 0),
                good + (letter is > 0x7F and not '\uFFFD' ? 1 : 0),
                bad + (letter == '\uFFFD' ? 1 : 0)
            );
        Require.That(good <= bad, "", $"the file is UTF-8, but line {line} has a byte that is not; {remedy}");
    }

    private static StreamReader SkipMarks(StreamReader reader)
    {
        while (reader.Peek() == '\uFEFF')
            reader.Read();
        return reader;
    }

    private static Encoding Sniff(ReadOnlySpan<byte> start)
    {
        int even = 0,
            odd = 0;
        for (int i = 0; i + 1 < Math.Min(start.Length, 200); i += 2)
            (even, odd) = (even + (start[i] == 0 ? 1 : 0), odd + (start[i + 1] == 0 ? 1 : 0));
        int many = Math.Min(start.Length, 200) / 4;
        return start switch
        {
            [0xFF, 0xFE, 0, 0, ..] => new UTF32Encoding(false, false, true),
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(true, false, true),
            _ when start is [0xFF, 0xFE, ..] || (odd > many && even < odd / 4.0) => new UnicodeEncoding(
                false,
                false,
                true
            ),
            _ when start is [0xFE, 0xFF, ..] || (even > many && odd < even / 4.0) => new UnicodeEncoding(
                true,
                false,
                true
            ),
            _ => new UTF8Encoding(false, true),
        };
    }

    private static Encoding Named(string name, ReadOnlySpan<byte> start)
    {
        try
        {
            var named = Encoding.GetEncoding(
                name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name,
                EncoderFallback.ExceptionFallback,
                DecoderFallback.ExceptionFallback
            );
            return named is UnicodeEncoding && Sniff(start) is UnicodeEncoding ordered ? ordered : named;
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                "",
                $"format.encoding '{name}' is not a known encoding; try utf-8, utf-16 or windows-1252"
            );
        }
    }

    /// <summary>The delimiter that shows most of the wanted columns and, after that, the most rows of one width.</summary>
    private static char Delimiter(TableRequest request, Func<TextReader> open, bool quoted, Limits limits)
    {
        string given = request.Format.Delimiter is "tab" or "\\t" ? "\t" : request.Format.Delimiter;
        Require.That(
            given is "" or "\t" or [>= ' ' and <= '~' and not '"'],
            "",
            $"format.delimiter must be one character, or tab, and not '{given}'"
        );
        if (given.Length == 1)
            return given[0];

        var buffer = new char[Math.Min(SampleChars, Math.Max(1, limits.Bytes))];
        using var reader = open();
        string sample = new(buffer, 0, reader.ReadBlock(buffer));
        (int, int) Score(char delimiter)
        {
            try
            {
                using var rows = new TextRows(new StringReader(sample), delimiter, quoted, limits);
                return Header.Score(rows.Sample(limits), request);
            }
            catch (StrayQuoteException)
            {
                return quoted
                    ? Header.Score(
                        [
                            .. sample
                                .Split('\n', '\r')
                                .Take(100)
                                .Select(line => new SampleRow(
                                    0,
                                    line.Split(delimiter, StringSplitOptions.TrimEntries)
                                )),
                        ],
                        request
                    )
                    : (0, 0);
            }
        }

        // A file of one column must not be cut at its decimal commas, so the comma comes last and wins no tie.
        return "\t;|,".MaxBy(Score);
    }
}
