using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Ratewright.Reporting;

/// <summary>A table for a file. Its name comes from the contracts, never from a user.</summary>
/// <param name="Rows">Of text, numbers and nulls.</param>
internal sealed record Sheet(string Name, IReadOnlyList<string> Columns, List<object?[]> Rows)
{
    /// <summary>Writes a workbook whose cells are all plain values.</summary>
    public static async Task WriteWorkbookAsync(Stream stream, IEnumerable<Sheet> sheets)
    {
        await using var workbook = await Spreadsheet.CreateNewAsync(stream);
        var bold = workbook.AddStyle(new Style { Font = { Bold = true } });
        foreach (var sheet in sheets)
        {
            var options = new WorksheetOptions { FrozenRows = 1 };
            for (int column = 0; column < sheet.Columns.Count; column++)
                options.Column(column + 1).Width = Math.Clamp(
                    sheet
                        .Rows.Select(row => (row[column] as string)?.Length ?? 0)
                        .Append(sheet.Columns[column].Length)
                        .Max() + 2,
                    13,
                    90
                );
            await workbook.StartWorksheetAsync(sheet.Name, options);
            await workbook.AddHeaderRowAsync(sheet.Columns.ToArray(), bold);
            foreach (object?[] row in sheet.Rows)
                await workbook.AddRowAsync(Array.ConvertAll(row, cell => cell is null ? default
                        : cell is string text ? new DataCell(Html.Legal(text))
                        : new DataCell(Convert.ToDouble(cell))));
        }

        await workbook.FinishAsync();
    }

    public void WriteCsv(Stream stream)
    {
        using var csv = new Csv(stream, Columns);
        Rows.ForEach(csv.Write);
    }
}
