using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;
using Ratewright.Tariffs;

namespace Ratewright.Portfolios;

/// <summary>Reads a rate book's file into rows: the plain table, or a workbook with a sheet for each table.</summary>
/// <remarks>
/// What is wrong inside the rows is left in them, so that the tariff service lists every fault at once.
/// </remarks>
public static class RateBookReader
{
    /// <param name="content">Seekable, and left open.</param>
    /// <param name="name">The file's name in messages.</param>
    /// <exception cref="InputException">The file holds no rating tables.</exception>
    public static RateBook Read(Stream content, string name, FileFormat? format, Calculation calculation)
    {
        format ??= new FileFormat();
        var entries = FromWorkbook(content, name, format, calculation) ?? FromTable(content, name, format, calculation);
        Require.That(entries.Count > 0, "", $"{name} holds no rating table");

        var mark = format.DecimalMark == DecimalMark.Unspecified ? MarkShownBy(entries) : format.DecimalMark;
        return new RateBook
        {
            Rows = { entries.Select(entry => WithNumber(entry, mark, name)) },
            DecimalComma = mark == DecimalMark.Comma,
        };
    }

    private static List<TypedEntry> FromTable(Stream content, string name, FileFormat format, Calculation calculation)
    {
        WantedColumn[] needed = [new("factor"), new("level"), new("relativity")];
        var request = new TableRequest(name, new FileFormat(format) { TotalsRow = false }, needed, AllColumns: true);
        var table = new TableFile(content).Read(request, calculation);
        TypedRow RowAt(int row)
        {
            var cells = table.Columns.Select(column => column.Cell(column.Codes[row]).Trim().ToString());
            return new TypedRow(table.Place(row), [.. cells]);
        }

        var header = new TypedRow("", [.. table.Columns.Select(column => column.Name)]);
        var rows = Enumerable.Range(0, table.Rows).Select(RowAt);
        return SheetLayouts.Plain(header, rows.Where(row => !row.IsNote));
    }

    /// <returns>Null if the file is no workbook.</returns>
    private static List<TypedEntry>? FromWorkbook(
        Stream content,
        string name,
        FileFormat format,
        Calculation calculation
    )
    {
        try
        {
            var sheets = TypedSheet.OfWorkbook(content, calculation.Limits);
            return sheets is null ? null : FromSheets(sheets, name, format.Sheet, calculation);
        }
        catch (Exception failure) when (FileKinds.Explain(failure) is { } reason)
        {
            throw new InputException("", $"{name}: {reason}");
        }
    }

    /// <param name="only">The one sheet to read; empty for all that are visible.</param>
    private static List<TypedEntry> FromSheets(
        List<TypedSheet> sheets,
        string name,
        string only,
        Calculation calculation
    )
    {
        if (only.Length > 0)
        {
            var chosen = sheets.Find(sheet => Level.SameName(sheet.Name, only));
            Require.That(chosen is not null, "", $"there is no sheet '{only}'");
            return SheetLayouts.Read(chosen) ?? [];
        }

        List<TypedEntry> entries = [];
        List<string> leftOut = [];
        foreach (var sheet in sheets.Where(sheet => sheet.Rows.Length > 0))
        {
            bool isForReaders = SheetWords.Key(sheet.Name) is "guide" or "readme" or "notes" or "about" or "contents";
            if (isForReaders)
                continue;
            if (sheet.IsVisible && SheetLayouts.Read(sheet) is { } read)
                entries.AddRange(read);
            else
                leftOut.Add($"'{sheet.Name}'");
        }

        if (leftOut.Count > 0)
            calculation.Warn(
                "sheets_left_out",
                $"These sheets of {name} are hidden or hold no rating table, so they are not used in any price: "
                    + $"{string.Join(", ", leftOut)}.",
                leftOut.Count
            );
        return entries;
    }

    /// <summary>The one decimal mark that the entries show; unspecified if they show none, or both.</summary>
    private static DecimalMark MarkShownBy(List<TypedEntry> entries)
    {
        var marks = entries.Select(OwnMark).Where(mark => mark != DecimalMark.Unspecified).Distinct();
        return marks.ToArray() is [var only] ? only : DecimalMark.Unspecified;
    }

    /// <summary>No relativity is in the thousands, so a relativity of 1,250 shows a decimal comma.</summary>
    private static DecimalMark OwnMark(TypedEntry entry)
    {
        var number = NumberText.Parse(entry.Number);
        if (number.IsAmbiguous && !BookWords.IsKeyword(entry.Row.Factor))
            return Math.Abs(number.ByPoint) < Math.Abs(number.ByComma) ? DecimalMark.Point : DecimalMark.Comma;
        if (number.NeedsComma)
            return DecimalMark.Comma;
        return number.NeedsPoint ? DecimalMark.Point : DecimalMark.Unspecified;
    }

    private static RateBookRow WithNumber(TypedEntry entry, DecimalMark markOfFile, string name)
    {
        var (row, typed) = entry;
        var number = NumberText.Parse(typed);
        if (!number.IsNumber)
            return new RateBookRow(row) { Mark = typed.TrimStart(TextColumn.Typed) };

        var ownMark = OwnMark(entry);
        var mark = ownMark == DecimalMark.Unspecified ? markOfFile : ownMark;
        Require.That(
            mark != DecimalMark.Unspecified || !number.IsAmbiguous,
            "",
            $"{name}, {row.Place}: '{typed}' is {number.ByPoint} with a decimal point and {number.ByComma} with a "
                + "decimal comma; set format.decimal_mark to point or comma"
        );
        double value = mark == DecimalMark.Comma ? number.ByComma : number.ByPoint;

        // +35%, -10% and 0% are loadings or discounts on a relativity of 1, while 135% is the relativity itself.
        bool isSignedPercentage = typed.TrimStart('\'') is ['+' or '-' or '−' or '–', .., '%'];
        bool isZeroPercent = value == 0 && typed.EndsWith('%');
        bool isLoading = (isSignedPercentage || isZeroPercent) && !BookWords.IsKeyword(row.Factor);
        return new RateBookRow(row) { Relativity = isLoading ? 1 + value : value };
    }
}
