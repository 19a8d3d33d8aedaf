using System.Xml;
using System.Xml.Linq;
using Google.Protobuf;

namespace Ratewright.Reporting;

/// <summary>Builds the page as a tree, so that users' text can only ever be text.</summary>
internal static class Html
{
    private const int MostRows = 150;

    /// <param name="tag">A name, and after a dot a class: <c>p.note</c>.</param>
    public static XElement E(string tag, params object?[] content) =>
        new(
            tag.Split('.')[0],
            tag.Split('.') is [_, var style] ? new XAttribute("class", style) : null,
            "",
            content.Select(item => item is string text ? Legal(text) : item)
        );

    public static XAttribute A(string name, object value) =>
        new(name, value is double number ? $"{number:0.#}" : Legal($"{value}"));

    /// <summary>Text without the characters that XML and HTML forbid.</summary>
    public static string Legal(string text) =>
        text.All(XmlConvert.IsXmlChar)
            ? text
            : string.Concat(
                text.EnumerateRunes()
                    .Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : " ")
            );

    public static XElement? Charts(params IEnumerable<XElement?> charts) =>
        charts.OfType<XElement>().ToArray() is { Length: > 0 } some ? E("div.charts", some) : null;

    public static XElement Note(string text) => E("p.note", text);

    /// <summary>Tables that stand behind the charts, closed until wanted.</summary>
    public static XElement? Behind(string title, params object?[] content) =>
        E("div", content).HasElements ? E("details", E("summary", title), content) : null;

    /// <summary>Messages as a table.</summary>
    /// <param name="columns">Each a field's path, then "%" to show a ratio in per cent, then "=Heading" unless the name will do.</param>
    public static XElement? Table(string caption, IEnumerable<IMessage?> rows, params string[] columns) =>
        Table(
            caption,
            rows.OfType<IMessage>(),
            [
                .. columns.Select(column =>
                {
                    string[] parts = column.Split('=', 2),
                        path = parts[0].TrimEnd('%').Split('.');
                    object? Read(IMessage row) =>
                        path.Aggregate((object?)row, (holder, name) =>
                            holder is IMessage message
                            && message.Descriptor.Fields[name] is var field
                            && (!field.HasPresence || field.Accessor.HasValue(message))
                                ? field.Accessor.GetValue(message)
                                : null
                        );
                    return new Heading<IMessage>(
                        parts.Length > 1 ? parts[1] : Words.Capital(path[^1].Replace('_', ' ')),
                        Read,
                        parts[0].EndsWith('%') ? CellStyle.Percent : CellStyle.Figure
                    );
                }),
            ]
        );

    /// <returns>Null without rows. Columns with nothing in them are left out.</returns>
    public static XElement? Table<T>(string caption, IEnumerable<T> rows, params Heading<T>[] headings)
    {
        T[] all = [.. rows];
        var columns = headings
            .Select(heading =>
                (heading.Title, Kind: heading.Style, Cells: all.Take(MostRows).Select(heading.Read).ToArray())
            )
            .Where(column => column.Cells.Any(cell => cell is not (null or "")))
            .Select(column =>
                (
                    column.Title,
                    Style: column.Cells.Any(cell => cell is double or int) ? ".number" : "",
                    Cells: Format(column.Cells, column.Kind, column.Title)
                )
            )
            .ToArray();
        return columns.Length == 0
            ? null
            : E(
                "div.table",
                E(
                    "table",
                    E(
                        "caption",
                        caption
                            + (
                                all.Length > MostRows
                                    ? $" (the first {MostRows} of {all.Length:N0} rows; the tables folder has them all)"
                                    : ""
                            )
                    ),
                    E("thead", E("tr", columns.Select(column => E($"th{column.Style}", column.Title)))),
                    E(
                        "tbody",
                        Enumerable
                            .Range(0, Math.Min(all.Length, MostRows))
                            .Select(row => E("tr", columns.Select(column => E($"td{column.Style}", column.Cells[row]))))
                    )
                )
            );
    }

    /// <summary>A column's numbers share the decimals that suit its typical one, so that they line up.</summary>
    private static string[] Format(object?[] cells, CellStyle style, string title)
    {
        bool percent = style == CellStyle.Percent;
        double scale = percent ? 100 : 1;
        double[] sizes =
        [
            .. cells.OfType<double>().Where(value => value != 0).Select(value => Math.Abs(value * scale)).Order(),
        ];
        int decimals = sizes.All(size => Math.Abs(size - Math.Round(size)) < 1e-9)
            ? 0
            : Words.Decimals(Math.Max(sizes[sizes.Length / 2], sizes[^1] / 100), percent || sizes[^1] < 1 ? 3 : 4);
        return Array.ConvertAll(cells, cell => cell switch
            {
                double p when style == CellStyle.PValue || title == "P value" => p < 0.001 ? "< 0.001" : $"{p:F3}",
                double figure
                    when style == CellStyle.Statistic
                        || title is "AIC" or "BIC" or "Chi-square"
                        || title.Contains("likelihood")
                        || title.Contains("eviance") && !percent => $"{figure:N1}",
                double value => Math.Abs(value) is >= 1e15 || (sizes.Length > 0 && sizes[^1] < 1e-5)
                    ? Words.Number(value * scale)
                    : (Math.Round(value * scale, decimals) + 0).ToString($"N{decimals}") + (percent ? "%" : ""),
                int whole => style == CellStyle.Period || title is "Period" ? $"{whole}" : $"{whole:N0}",
                bool flag => flag ? "yes" : "no",
                Enum choice => Words.Of(choice),
                IEnumerable<string> names => string.Join(", ", names),
                _ => $"{cell}",
            });
    }
}
