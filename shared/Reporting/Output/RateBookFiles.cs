using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>
/// A study's rate book in the two forms that a study reads: one plain table, and a sheet for each table.
/// </summary>
public static class RateBookFiles
{
    public const string TableName = "rate-book.csv";
    public const string WorkbookName = "rate-book.xlsx";

    private const string AmountsSheet = "amounts";
    private const string MarksSheet = "refer and decline";

    // A sheet's name has at most 31 characters, and a number may follow these.
    private const int LongestSheetName = 26;

    // A spreadsheet's last row.
    private const int MostRows = 1_048_576;

    /// <summary>Refuses to write a study's new book over the one that it reads.</summary>
    /// <param name="input">The current book's file, or the folder that holds it.</param>
    /// <exception cref="InputException">It would.</exception>
    public static void RequireApart(string input, string folder)
    {
        string read = Path.GetFullPath(Directory.Exists(input) ? Path.Combine(input, TableName) : input);
        bool isReplaced = new[] { TableName, WorkbookName }.Any(name =>
            Path.GetFullPath(Path.Combine(folder, name)) == read
        );
        Require.That(
            !isReplaced,
            "--out",
            $"the new rate book would replace {read}, which the study reads; choose another folder, or read a copy"
        );
    }

    /// <param name="book">Null if the study has none.</param>
    internal static IEnumerable<OutputFile> Of(RateBook? book)
    {
        if (book is null)
            yield break;
        yield return OutputFile.Csv(TableName, stream => SheetOf("", [.. book.Rows]).WriteCsv(stream));
        if (book.Rows.Count < MostRows)
            yield return OutputFile.Workbook(WorkbookName, stream => Sheet.WriteWorkbookAsync(stream, Sheets(book)));
    }

    private static IEnumerable<Sheet> Sheets(RateBook book)
    {
        static string TableOf(RateBookRow row)
        {
            if (BookWords.IsKeyword(row.Factor))
                return AmountsSheet;
            if (row.Mark.Length > 0)
                return MarksSheet;
            return row.Factor2.Length > 0 ? $"{row.Factor} × {row.Factor2}" : row.Factor;
        }

        // Excel keeps "History" for itself, and the reader passes over the others.
        HashSet<string> taken = new(["history", "guide", "readme", "notes", "about", "contents"], Level.Equality);
        foreach (var rows in book.Rows.GroupBy(TableOf))
        {
            var letters = rows.Key.Select(letter =>
                char.IsLetterOrDigit(letter) || letter is '×' or '_' ? letter : ' '
            );
            string plain = string.Concat(letters.Take(LongestSheetName)).Trim();
            string name = plain.Length > 0 ? plain : "table";
            for (int copy = 2; !taken.Add(name); copy++)
                name = $"{plain} {copy}".Trim();
            yield return SheetOf(name, [.. rows]);
        }
    }

    /// <summary>The plain columns, without those that no row needs.</summary>
    private static Sheet SheetOf(string name, RateBookRow[] rows)
    {
        bool hasPairs = rows.Any(row => row.Level2.Length > 0 || row.Factor2.Length > 0);
        (string Head, Func<RateBookRow, object?> Cell, bool IsNeeded)[] all =
        [
            ("peril", row => row.Peril, rows.Any(row => row.Peril.Length > 0)),
            ("factor", row => row.Factor, true),
            ("level", row => row.Level, true),
            ("factor2", row => row.Factor2, hasPairs),
            ("level2", row => row.Level2, hasPairs),
            ("relativity", row => row.HasRelativity ? row.Relativity : row.Mark, true),
            ("reason", row => row.Reason, rows.Any(row => row.Reason.Length > 0)),
        ];
        var columns = Array.FindAll(all, column => column.IsNeeded);
        object?[] CellsOf(RateBookRow row) =>
            [.. columns.Select(column => column.Cell(row)).Select(cell => cell is "" ? null : cell)];

        return new Sheet(name, [.. columns.Select(column => column.Head)], [.. rows.Select(CellsOf)]);
    }
}
