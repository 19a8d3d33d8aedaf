using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Ratewright.Tariffs;

namespace Ratewright.Portfolios;

/// <summary>A row of a small table that someone typed. It has at least one filled cell.</summary>
/// <param name="Place">As a user finds it, such as "line 12".</param>
/// <param name="Cells">A number that a workbook holds as one is written as <see cref="TextColumn.OfNumber"/>.</param>
internal sealed record TypedRow(string Place, string[] Cells)
{
    public int Filled => Cells.Count(cell => cell.Length > 0);

    /// <summary>A line of prose, as opposed to a level that lacks its relativity.</summary>
    public bool IsNote => Filled <= 1 && SheetWords.IsNote(Text(0));

    /// <summary>Some cell after the first holds a number, or the mark of a referral or a refusal.</summary>
    public bool HoldsRelativity => RelativityColumns.Any(column => column > 0);

    /// <summary>The columns whose cells hold a number, or the mark of a referral or a refusal.</summary>
    public IEnumerable<int> RelativityColumns =>
        Enumerable.Range(0, Cells.Length).Where(column => IsRelativity(Cells[column]));

    /// <summary>Empty beyond the row's end, and for a column of -1.</summary>
    public string Raw(int column) => Cells.ElementAtOrDefault(column) ?? "";

    /// <summary>A cell as text, without the apostrophe that keeps a spreadsheet from running it.</summary>
    public string Text(int column)
    {
        string text = Raw(column).TrimStart(TextColumn.Typed);
        return text is ['\'', '=' or '+' or '-' or '@', ..] ? text[1..] : text;
    }

    private static bool IsRelativity(string cell) => NumberText.Parse(cell).IsNumber || BookWords.IsMark(cell);
}

/// <summary>A worksheet's filled rows, from its first filled column.</summary>
internal sealed record TypedSheet(string Name, bool IsVisible, TypedRow[] Rows)
{
    /// <returns>Null if the file is no workbook.</returns>
    public static List<TypedSheet>? OfWorkbook(Stream file, Limits limits)
    {
        var start = new byte[4];
        file.Position = 0;
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (start is [0xD0, 0xCF, 0x11, 0xE0])
            return Read(file, package: null, limits);
        if (start is not [(byte)'P', (byte)'K', 3, 4])
            return null;

        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        return FileKinds.IsWorkbook(archive, limits) ? Read(file, new WorkbookPackage(archive), limits) : null;
    }

    private static List<TypedSheet> Read(Stream file, WorkbookPackage? package, Limits limits)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        file.Position = 0;
        using var reader = ExcelReaderFactory.CreateReader(file, new ExcelReaderConfiguration { LeaveOpen = true });
        List<TypedSheet> sheets = [];
        do
        {
            var cursor = new WorkbookRows(reader) { Errors = package?.Errors(reader.Name) };
            var rows = FromFirstFilledColumn(FilledRows(cursor, reader.Name, limits));
            sheets.Add(new TypedSheet(reader.Name.Trim(), reader.VisibleState is "visible" or null, rows));
        } while (reader.NextResult());

        return sheets;
    }

    private static List<TypedRow> FilledRows(WorkbookRows cursor, string sheet, Limits limits)
    {
        List<TypedRow> rows = [];
        while (cursor.MoveNext())
        {
            if (cursor.Count > limits.Columns)
                throw Limits.Exceeded("", $"sheet '{sheet}' has more columns", limits.Columns, nameof(Limits.Columns));
            var cells = new string[cursor.Count];
            for (int column = 0; column < cells.Length; column++)
                cells[column] = cursor.ErrorAt(column) ?? cursor.Cell(column).Trim().ToString();
            var row = new TypedRow($"sheet '{sheet}', row {cursor.Line}", cells);
            if (row.Filled > 0)
                rows.Add(row);
        }

        return rows;
    }

    /// <summary>
    /// A title may stand to the left of the table, so only rows of several cells tell where that starts.
    /// </summary>
    private static TypedRow[] FromFirstFilledColumn(List<TypedRow> rows)
    {
        static int FirstFilled(TypedRow row) => Array.FindIndex(row.Cells, cell => cell.Length > 0);

        int margin = rows.Where(row => row.Filled > 1).Select(FirstFilled).DefaultIfEmpty(int.MaxValue).Min();
        return [.. rows.Select(row => row with { Cells = row.Cells[Math.Min(margin, FirstFilled(row))..] })];
    }
}
