using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>Refuses valid files of formats that are not read, by their name and with the way to export them.</summary>
internal static class ForeignFormats
{
    private const string FromSas = "export it with PROC EXPORT DBMS=CSV";
    private const string FromStata = "export it with 'export delimited'";
    private const string FromExcel = "open it in Excel, and save it as an Excel workbook (.xlsx) or as CSV";
    private const string Repack = "unpack it, or pack it as zip or gzip";

    // Each signature is a pattern on the first bytes, taken as Latin-1 characters.
    private static readonly Format[] Binary =
    [
        new(@"^\x00{12}\xC2\xEA\x81[\x60\x63]", "a SAS data set", FromSas),
        new(@"^(HEADER RECORD\*{7}|\*\*COMPRESSED\*\*)", "a SAS transport file", FromSas),
        new(@"^(<stata_dta>|[\x66-\x73][\x00-\x02]\x01\x00[\s\S]{0,5}\x00)", "a Stata data set", FromStata),
        new(@"^\$FL[23]", "an SPSS data set", "export it with SAVE TRANSLATE /TYPE=CSV"),
        new(@"^(RD[XAB][23]\n|X\n\x00\x00\x00[\x02\x03])", "an R data file", "export it with write.csv"),
        new(@"^(ARROW1\x00|FEA1\x00)", "an Arrow (Feather) file", "export it as Parquet or CSV"),
        new(@"^Obj\x01", "an Avro file", "export it as Parquet or CSV"),
        new(@"^PARE[\s\S]*\x00", "an encrypted Parquet file", "export it without encryption"),
        new(@"^SQLite format 3\x00", "an SQLite database", "export the table as CSV"),
        new(@"^\x00\x01\x00\x00Standard (Jet|ACE)", "an Access database", "export the table as CSV"),
        new(@"^%PDF-", "a PDF document", "export the table from its source as CSV"),
        new(@"^7z\xBC\xAF", "a 7-Zip archive", Repack),
        new(@"^Rar!\x1A", "a RAR archive", Repack),
        new(@"^BZh[1-9]1AY&SY", "a bzip2 file", Repack),
        new(@"^\xFD7zXZ", "an xz file", Repack),
        new(@"^\x28\xB5\x2F\xFD", "a Zstandard file", Repack),
        new(@"^[\s\S]{257}ustar[\x00 ]", "a tar archive", Repack),
    ];

    private static readonly Format[] Markup =
    [
        new(@"^<\?xml[\s\S]*opendocument", "an OpenDocument (ODS) spreadsheet", "save it as .xlsx or as CSV"),
        new(@"^<(\?xml|Workbook)[\s\S]*office:spreadsheet", "an Excel 2003 XML spreadsheet", FromExcel),
        new(
            @"(?i)^(MIME-Version:|(<[^>]*>\s*)*<(!DOCTYPE html|html|head|meta|body|style|table|div)\b)",
            "an HTML page, whatever its name",
            FromExcel
        ),
        new(@"^<\?xml", "an XML document", "export the table as CSV"),
        new(@"^(\[\s*)?\{\s*""[^""]*""\s*:", "a JSON document", "export the table as CSV or Parquet"),
    ];

    /// <param name="start">The file's first bytes, unpacked if it is gzipped.</param>
    /// <param name="encoding">Its encoding, should it be text.</param>
    public static void Refuse(byte[] start, Encoding encoding)
    {
        // Building the patterns takes time, which ordinary text need not pay.
        string bytes = Encoding.Latin1.GetString(start);
        bool startsLikeSignature = bytes is ['%' or '<' or '*' or 'H' or 'B' or '(', ..];
        bool isPlainText = !bytes.Contains('\0') && System.Text.Unicode.Utf8.IsValid(start);
        if (startsLikeSignature || !isPlainText)
            RefuseMatch(Binary, bytes);
        string text = Encoding.GetEncoding(encoding.CodePage).GetString(start).TrimStart('\uFEFF').TrimStart();
        if (text is ['<' or '[' or '{' or 'M', ..])
            RefuseMatch(Markup, text);
    }

    /// <summary>Refuses the documents that are zip archives inside.</summary>
    public static void RefuseDocument(ZipArchive archive)
    {
        if (archive.GetEntry("content.xml") is not null && archive.GetEntry("META-INF/manifest.xml") is not null)
            throw Refusal("an OpenDocument (ODS) spreadsheet", "save it as .xlsx or as CSV");
        if (archive.GetEntry("mimetype") is not null)
            throw Refusal("an OpenDocument (ODS) file", "save it as .xlsx or as CSV");
        if (archive.GetEntry("Index/Document.iwa") is not null)
            throw Refusal("an Apple Numbers document", "export it as Excel or as CSV");
        if (archive.GetEntry("[Content_Types].xml") is not null)
            throw Refusal("an Office document other than a workbook", "save its table as .xlsx or as CSV");
    }

    public static InputException StrictWorkbook() => Refusal("a Strict Open XML workbook", FromExcel);

    private static void RefuseMatch(Format[] formats, string start)
    {
        foreach (var format in formats)
        {
            if (Regex.IsMatch(start, format.Signature))
                throw Refusal(format.Name, format.Remedy);
        }
    }

    private static InputException Refusal(string name, string remedy) =>
        new("", $"this is {name}, which Ratewright does not read; {remedy}");

    private sealed record Format(string Signature, string Name, string Remedy);
}
