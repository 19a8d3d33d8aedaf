using System.Text.RegularExpressions;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Ratewright.Reporting;

/// <summary>A table for a file. Its name comes from the contracts, never from a user.</summary>
/// <param name="Rows">Of text, numbers and nulls.</param>
internal sealed partial record Sheet(string Name, IReadOnlyList<string> Columns, List<object?[]> Rows)
{
    // Widths of a workbook's columns, in characters.
    private const int NarrowestColumn = 13;
    private const int WidestColumn = 90;
    private const int ColumnPadding = 2;

    /// <summary>Writes a workbook whose cells are all plain values.</summary>
    public static async Task WriteWorkbookAsync(Stream stream, IEnumerable<Sheet> sheets)
    {
        await using var workbook = await Spreadsheet.CreateNewAsync(stream);
        var bold = workbook.AddStyle(new Style { Font = { Bold = true } });
        foreach (var sheet in sheets)
        {
            await workbook.StartWorksheetAsync(sheet.Name, sheet.Layout());
            await workbook.AddHeaderRowAsync(sheet.Columns.ToArray(), bold);
            foreach (object?[] row in sheet.Rows)
                await workbook.AddRowAsync(Array.ConvertAll(row, WorkbookCell));
        }

        await workbook.FinishAsync();
    }

    public void WriteCsv(Stream stream)
    {
        using var csv = new Csv(stream, Columns);
        Rows.ForEach(csv.Write);
    }

    internal static DataCell WorkbookCell(object? value) =>
        value switch
        {
            null => default,
            string text => new DataCell(Literal(Html.Legal(text))),
            _ => new DataCell(Convert.ToDouble(value)),
        };

    /// <summary>
    /// A workbook reads <c>_x0041_</c> as the letter A, unless its first underscore is itself written as a code.
    /// </summary>
    private static string Literal(string text) => StartOfCharacterCode().Replace(text, "_x005F_");

    [GeneratedRegex("_(?=x[0-9A-F]{4}_)", RegexOptions.IgnoreCase)]
    private static partial Regex StartOfCharacterCode();

    private WorksheetOptions Layout()
    {
        var options = new WorksheetOptions { FrozenRows = 1 };
        for (int column = 0; column < Columns.Count; column++)
        {
            var texts = Rows.Select(row => row[column]).OfType<string>().Append(Columns[column]);
            int longest = texts.Max(text => text.Length);
            options.Column(column + 1).Width = Math.Clamp(longest + ColumnPadding, NarrowestColumn, WidestColumn);
        }

        return options;
    }
}
