using System.IO.Compression;
using System.Xml;
using System.Xml.Linq;

namespace Ratewright.Portfolios;

/// <summary>
/// What an xlsx file's XML says and the workbook library drops: its error cells, and its date system.
/// </summary>
internal sealed class WorkbookPackage
{
    /// <summary>Stands for a formula that no spreadsheet has computed, as when a script wrote the workbook.</summary>
    public const string NoValue = "#NO VALUE SAVED";

    private readonly ZipArchive _archive;

    // Null for a binary workbook (xlsb).
    private readonly XElement? _workbook;

    public WorkbookPackage(ZipArchive archive)
    {
        _archive = archive;
        _workbook = Load("xl/workbook.xml");
        if (_workbook?.Name.NamespaceName.Contains("purl.oclc.org/ooxml", StringComparison.Ordinal) == true)
            throw ForeignFormats.StrictWorkbook();
    }

    /// <summary>The value of the flag that counts dates from 1904; null if it is not set.</summary>
    public string? Flag1904 =>
        Named(_workbook, "workbookPr")
            .Select(properties => AttributeOf(properties, "date1904"))
            .FirstOrDefault(flag => flag is "1" or "true");

    /// <returns>Each error by its row, from 1, and its column, from 0; null if they cannot be known.</returns>
    public Dictionary<(int Row, int Column), string>? Errors(string sheetName)
    {
        if (SheetEntry(sheetName) is not { } entry)
            return null;
        Dictionary<(int, int), string> errors = [];
        using var xml = Open(entry);
        int row = 0;
        int column = -1;
        while (xml.Read())
        {
            if (xml.NodeType != XmlNodeType.Element)
                continue;

            // A row or a cell without a reference follows the one before.
            if (xml.LocalName == "row")
            {
                row = int.TryParse(xml.GetAttribute("r"), out int number) ? number : row + 1;
                column = -1;
            }
            else if (xml.LocalName == "c")
            {
                column = xml.GetAttribute("r") is { } reference ? ColumnOf(reference) : column + 1;
                if (ErrorOfCell(xml) is { } error)
                    errors[(row, column)] = error;
            }
        }

        return errors;
    }

    /// <summary>Reads to the end of the cell that the reader is on.</summary>
    private static string? ErrorOfCell(XmlReader xml)
    {
        string? type = xml.GetAttribute("t");
        bool hasFormula = false;
        string value = "";
        string element = "";
        int depth = xml.Depth;
        bool isEmpty = xml.IsEmptyElement;
        while (!isEmpty && xml.Read() && xml.Depth > depth)
        {
            if (xml.NodeType == XmlNodeType.Element)
                element = xml.LocalName;
            else if (xml.NodeType == XmlNodeType.Text && element is "v" or "t")
                value = xml.Value;
            hasFormula |= element == "f";
        }

        if (type == "e")
            return value.StartsWith('#') ? value : "#ERROR";

        // A formula may well give empty text, but no empty number.
        return hasFormula && value.Length == 0 && type is null or "n" ? NoValue : null;
    }

    private static int ColumnOf(string reference) =>
        reference
            .TakeWhile(char.IsAsciiLetter)
            .Aggregate(0, (column, letter) => 26 * column + char.ToUpperInvariant(letter) - 'A' + 1) - 1;

    private static IEnumerable<XElement> Named(XElement? root, string name) =>
        root?.Descendants().Where(element => element.Name.LocalName == name) ?? [];

    private static string? AttributeOf(XElement? element, string name) =>
        element?.Attributes().FirstOrDefault(attribute => attribute.Name.LocalName == name)?.Value;

    private static XmlReader Open(ZipArchiveEntry entry) =>
        XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true, CheckCharacters = false });

    private ZipArchiveEntry? SheetEntry(string sheetName)
    {
        var sheet = Named(_workbook, "sheet").FirstOrDefault(sheet => AttributeOf(sheet, "name") == sheetName);
        var links = Named(Load("xl/_rels/workbook.xml.rels"), "Relationship");
        var link = links.FirstOrDefault(link => AttributeOf(link, "Id") == AttributeOf(sheet, "id"));
        return AttributeOf(link, "Target") is { } target
            ? Entry(target.StartsWith('/') ? target[1..] : $"xl/{target}")
            : null;
    }

    private ZipArchiveEntry? Entry(string path) =>
        _archive.Entries.FirstOrDefault(entry =>
            entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase)
        );

    private XElement? Load(string path)
    {
        if (Entry(path) is not { } entry)
            return null;
        using var xml = Open(entry);
        return XElement.Load(xml);
    }
}
