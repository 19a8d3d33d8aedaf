using System.Text;

namespace Ratewright.Portfolios;

/// <summary>Finds a text's encoding. Those that it gives throw on a byte that is not theirs.</summary>
internal static class TextEncodings
{
    private const int SniffedBytes = 200;
    private const int CharsAfterBadByte = 1 << 18;
    private const char Replacement = '\uFFFD';

    static TextEncodings() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static Encoding Western => Encoding.GetEncoding(1252);

    /// <summary>By the byte-order mark, else UTF-16 if every other byte tends to be zero, else UTF-8.</summary>
    public static Encoding Sniff(ReadOnlySpan<byte> start)
    {
        if (start is [0xFF, 0xFE, 0, 0, ..] or [0, 0, 0xFE, 0xFF, ..])
            return new UTF32Encoding(bigEndian: start[0] == 0, byteOrderMark: false, throwOnInvalidCharacters: true);

        start = start[..Math.Min(start.Length, SniffedBytes)];
        int evenZeros = 0;
        int oddZeros = 0;
        for (int i = 0; i + 1 < start.Length; i += 2)
        {
            evenZeros += start[i] == 0 ? 1 : 0;
            oddZeros += start[i + 1] == 0 ? 1 : 0;
        }

        int many = start.Length / 4;
        bool littleEndian = start is [0xFF, 0xFE, ..] || (oddZeros > many && evenZeros < oddZeros / 4.0);
        bool bigEndian = start is [0xFE, 0xFF, ..] || (evenZeros > many && oddZeros < evenZeros / 4.0);
        if (littleEndian || bigEndian)
            return new UnicodeEncoding(bigEndian: !littleEndian, byteOrderMark: false, throwOnInvalidBytes: true);
        return new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
    }

    /// <summary>The encoding that a setting names. The bytes still tell UTF-16's order.</summary>
    public static Encoding Named(string name, ReadOnlySpan<byte> start)
    {
        try
        {
            string known = name.Equals("utf8", StringComparison.OrdinalIgnoreCase) ? "utf-8" : name;
            var named = Encoding.GetEncoding(
                known,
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

    /// <summary>Refuses UTF-8 with a few bad bytes, all of whose accents another code page would garble.</summary>
    /// <param name="invalid">Bytes that are not valid UTF-8.</param>
    public static void RequireLegacy(Stream invalid, string remedy)
    {
        using var text = new StreamReader(invalid, Encoding.UTF8, leaveOpen: true);
        long firstBadLine = 1;
        long validAccents = 0;
        long badBytes = 0;
        int charsLeft = CharsAfterBadByte;
        for (int letter = text.Read(); letter >= 0 && charsLeft > 0; letter = text.Read())
        {
            if (letter == Replacement)
                badBytes++;
            else if (letter > 0x7F)
                validAccents++;
            else if (letter == '\n' && badBytes == 0)
                firstBadLine++;
            if (badBytes > 0)
                charsLeft--;
        }

        Require.That(
            validAccents <= badBytes,
            "",
            $"the file is UTF-8, but line {firstBadLine} has a byte that is not; {remedy}"
        );
    }
}
