using System.Text;
using ExcelDataReader;

namespace Ratewright.Portfolios;

/// <summary>Reads a table from a workbook: chooses its sheet, and checks its error cells.</summary>
internal static class WorkbookTable
{
    private static readonly DateOnly DayZeroOf1904 = new(1904, 1, 1);

    /// <param name="package">Null for the older format, xls.</param>
    public static RawTable Read(Stream file, WorkbookPackage? package, TableRequest request, Calculation calculation)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        file.Position = 0;
        using var reader = ExcelReaderFactory.CreateReader(file, new ExcelReaderConfiguration { LeaveOpen = true });
        var sheet = Choose(Survey(reader, request, calculation.Limits), request);
        var errors = package?.Errors(sheet.Name);

        // The library knows the flag of 1904 only when it is written "1".
        string? flag1904 = package?.Flag1904;
        int daysToAdd = flag1904 == "true" ? DayZeroOf1904.DayNumber - DateText.SerialDayZero.DayNumber : 0;
        WorkbookRows Open()
        {
            reader.Reset();
            for (int before = 0; before < sheet.Index; before++)
                reader.NextResult();
            return new WorkbookRows(reader) { Errors = errors, DaysToAdd = daysToAdd };
        }

        var table = TableScanner.Scan(Open, request, null, calculation);
        if (flag1904 is not null)
            table.SerialDayZero = DayZeroOf1904;
        foreach (var column in request.Columns.Select(wanted => table.Find(wanted.Name)).OfType<TextColumn>())
        {
            if (errors is null)
                WarnOfHiddenErrors(table, column, calculation);
            else
                CheckErrors(table, column, errors, calculation);
        }

        return table;
    }

    private static void CheckErrors(
        RawTable table,
        TextColumn column,
        Dictionary<(int, int), string> errors,
        Calculation calculation
    )
    {
        foreach (string error in errors.Values.Distinct())
        {
            bool isNotAvailable = error == WorkbookRows.NotAvailable;
            int code = column.Find(isNotAvailable ? WorkbookRows.NotAvailableCell : error);
            if (code < 0)
                continue;
            string place = table.Place(column.Codes.IndexOf(code));
            if (error == WorkbookPackage.NoValue)
                throw new InputException(
                    "",
                    $"{place}, column '{column.Name}': the formula has no saved value; "
                        + "open the workbook in a spreadsheet, and save it"
                );
            if (!isNotAvailable)
                throw new InputException(
                    "",
                    $"{place}, column '{column.Name}': the cell holds the error {error}; correct it in the workbook"
                );
            calculation.Warn(
                "cells_not_available",
                $"Column '{column.Name}' of {table.Name} has cells with the error #N/A, which are taken as empty. "
                    + "Check that no lookup has failed.",
                column.RowsByCode()[code],
                [place]
            );
        }
    }

    private static void WarnOfHiddenErrors(RawTable table, TextColumn column, Calculation calculation)
    {
        int code = column.Find("");
        if (code >= 0)
            calculation.Warn(
                "error_cells_unseen",
                $"Column '{column.Name}' of {table.Name} has empty cells. In an xls or xlsb workbook an error such as "
                    + "#REF! looks the same: save it as xlsx to have them checked.",
                column.RowsByCode()[code],
                [table.Place(column.Codes.IndexOf(code))]
            );
    }

    private static List<Sheet> Survey(IExcelDataReader reader, TableRequest request, Limits limits)
    {
        List<Sheet> sheets = [];
        do
        {
            var (columns, rows) = Header.Score(new WorkbookRows(reader).Sample(limits), request);
            int matches = request.Columns.Count > 0 ? columns : Math.Min(1, rows);
            sheets.Add(new Sheet(sheets.Count, reader.Name, reader.VisibleState is "visible" or null, matches));
        } while (reader.NextResult());

        return sheets;
    }

    private static Sheet Choose(List<Sheet> sheets, TableRequest request)
    {
        static string Names(IEnumerable<Sheet> some) => string.Join(", ", some.Select(sheet => $"'{sheet.Name}'"));

        string given = request.Format.Sheet;
        if (given.Length > 0)
            return sheets.Find(sheet => Level.SameName(sheet.Name, given))
                ?? throw new InputException("", $"there is no sheet '{given}'; format.sheet can be {Names(sheets)}");

        var bestRank = sheets.Max(sheet => (sheet.Matches, sheet.Visible));
        var best = sheets.FindAll(sheet => (sheet.Matches, sheet.Visible) == bestRank);
        bool hasEveryColumn = bestRank.Matches >= Math.Max(1, request.Columns.Count(column => !column.Optional));
        Require.That(
            best.Count == 1 || !hasEveryColumn,
            "",
            $"the sheets {Names(best)} could each be the table; set format.sheet"
        );
        return best[0];
    }

    /// <param name="Matches">The wanted columns that it has; with none wanted, 1 if it holds a table.</param>
    private sealed record Sheet(int Index, string Name, bool Visible, int Matches);
}
