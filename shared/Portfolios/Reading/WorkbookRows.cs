using ExcelDataReader;

namespace Ratewright.Portfolios;

/// <summary>The rows of one worksheet. Formulas give their saved values, and error cells their error.</summary>
internal sealed class WorkbookRows(IExcelDataReader reader) : RowCursor
{
    public const string NotAvailable = "#N/A";

    /// <summary>Stands for #N/A. This rare space reads as an empty cell, yet can be told from one.</summary>
    public const string NotAvailableCell = "\u2007";

    // A date this late means "still in force", and moving it could pass the calendar's end.
    private const int YearOfOpenEnds = 9990;

    // The first rows of every sheet are sampled. A sheet's size is checked only once it is read beyond these.
    private const int RowsBeforeSizeCheck = 1_000;

    public Dictionary<(int Row, int Column), string>? Errors { get; init; }

    /// <summary>Corrects the dates of a workbook whose flag of 1904 the library did not see.</summary>
    public int DaysToAdd { get; init; }

    public override bool MoveNext()
    {
        Line++;
        if (Line == RowsBeforeSizeCheck)
            WorkbookBounds.CheckExtent(reader);
        Count = reader.FieldCount;
        return reader.Read();
    }

    /// <summary>The error that a cell of the current row holds, if any is known.</summary>
    public string? ErrorAt(int index) => Errors is { Count: > 0 } ? Errors.GetValueOrDefault((Line, index)) : null;

    public override ReadOnlySpan<char> Cell(int index)
    {
        if (ErrorAt(index) is { } error)
            return error == NotAvailable ? NotAvailableCell : error;
        return reader.GetValue(index) switch
        {
            null => "",
            double number => TextColumn.OfNumber(number),
            DateTime date => $"{(date.Year < YearOfOpenEnds ? date.AddDays(DaysToAdd) : date):yyyy-MM-dd}",
            bool flag => flag ? "TRUE" : "FALSE",
            var other => $"{other}",
        };
    }

    public override void Dispose()
    {
        // The workbook's reader outlives its sheets, and its owner disposes of it.
    }
}
