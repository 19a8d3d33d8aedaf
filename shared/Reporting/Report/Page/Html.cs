using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Ratewright.Reporting;

/// <summary>Builds the page as a tree, so that users' text can only ever be text.</summary>
internal static class Html
{
    private const int MostRows = 150;

    /// <param name="tag">A name, and after a dot a class: <c>p.note</c>.</param>
    public static XElement E(string tag, params object?[] content)
    {
        string[] parts = tag.Split('.');
        var style = parts.Length > 1 ? new XAttribute("class", parts[1]) : null;
        var children = content.Select(item => item is string text ? Legal(text) : item);

        // The empty text keeps an empty element from closing itself, which HTML does not allow.
        return new XElement(parts[0], style, "", children);
    }

    public static XAttribute A(string name, object value) =>
        new(name, value is double number ? $"{number:0.#}" : Legal($"{value}"));

    /// <summary>Text without the characters that XML and HTML forbid.</summary>
    public static string Legal(string text)
    {
        static bool IsAllowed(Rune rune) => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value);

        if (text.All(XmlConvert.IsXmlChar))
            return text;
        return string.Concat(text.EnumerateRunes().Select(rune => IsAllowed(rune) ? rune.ToString() : " "));
    }

    /// <summary>A whole file, with no script and no link outside itself.</summary>
    /// <param name="moreStyles">Follow those that every page shares.</param>
    public static string Page(string title, XElement body, string moreStyles = "") =>
        $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            {E("title", title)}
            <style>{StyleSheet.Text}{moreStyles}</style>
            </head>
            {body.ToString(SaveOptions.DisableFormatting)}
            </html>
            """;

    public static XElement? Charts(params IEnumerable<XElement?> charts) =>
        charts.OfType<XElement>().ToArray() is { Length: > 0 } some ? E("div.charts", some) : null;

    public static XElement Note(string text) => E("p.note", text);

    public static XElement Bullets(IEnumerable<string> sentences) =>
        E("ul.findings", sentences.Select(sentence => E("li", sentence)));

    /// <summary>A table whose last row is a total.</summary>
    public static XElement? Totalled(XElement? table) => table is null ? null : E("div.totalled", table);

    /// <summary>Supporting tables, closed until wanted. On paper they are open.</summary>
    public static XElement? Folded(string title, params object?[] content) =>
        E("div", content).HasElements ? E("details", E("summary", title), content) : null;

    /// <returns>Null without rows. Columns with nothing in them are left out.</returns>
    public static XElement? Table<T>(string caption, IEnumerable<T> rows, params Heading<T>[] headings)
    {
        T[] all = [.. rows];
        T[] shown = [.. all.Take(MostRows)];
        TableColumn[] columns =
        [
            .. headings
                .Select(heading => new TableColumn(heading.Title, heading.Style, [.. shown.Select(heading.Read)]))
                .Where(column => !column.IsEmpty),
        ];
        if (columns.Length == 0)
            return null;

        if (all.Length > MostRows)
            caption += $" (the first {MostRows} of {all.Length:N0} rows; the tables folder has them all)";
        var titles = columns.Select(column => E(column.IsNumeric ? "th.number" : "th", column.Title));
        XElement Row(int row) => E("tr", columns.Select(column => Cell(column.Text(row), column.IsNumeric)));
        var body = E("tbody", Enumerable.Range(0, shown.Length).Select(Row));
        return E("div.table", FittedToPaper(E("table", E("caption", caption), E("thead", E("tr", titles)), body)));
    }

    /// <summary>
    /// Tells the styles how many letters wide a table is at its narrowest, so that they can shrink it to the page.
    /// </summary>
    public static XElement FittedToPaper(XElement table)
    {
        const int Padding = 2;

        // A cell with a class stays on one line, and any other wraps between its words.
        static int Letters(XElement cell) =>
            cell.Name == "td" && cell.HasAttributes
                ? cell.Value.Length
                : cell.Value.Split(' ').Max(word => word.Length);

        var columns = table
            .Descendants("tr")
            .SelectMany(row => row.Elements().Index())
            .GroupBy(cell => cell.Index, cell => Letters(cell.Item));
        table.Add(A("style", $"--letters:{columns.Sum(letters => letters.Max() + Padding)}"));
        return table;
    }

    /// <summary>A band such as [21, 25), or an interval, reads badly on two lines.</summary>
    private static XElement Cell(string text, bool isNumber)
    {
        const int LongestUnbroken = 16;
        if (isNumber)
            return E("td.number", text);
        bool isShortPhrase = text.Length <= LongestUnbroken && text.Contains(' ');
        return E(isShortPhrase ? "td.unbroken" : "td", text);
    }
}
