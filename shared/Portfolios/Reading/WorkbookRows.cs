using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Ratewright.Portfolios;

/// <summary>The rows of one worksheet. Formulas give their saved values.</summary>
internal sealed class WorkbookRows(IExcelDataReader reader) : RowCursor
{
    public static RawTable Read(Stream file, bool zipped, TableRequest request, Calculation calculation)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        if (zipped)
        {
            using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            Require.That(
                archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase)),
                "",
                "this zip archive is no Excel workbook; unpack it, or save the table as xlsx or CSV"
            );
            if (archive.Entries.Sum(entry => (double)entry.Length) > calculation.Limits.Bytes)
                throw Limits.Exceeded(
                    "",
                    "the workbook unpacks to more bytes",
                    calculation.Limits.Bytes,
                    nameof(Limits.Bytes)
                );
        }

        file.Position = 0;
        using var reader = ExcelReaderFactory.CreateReader(file, new ExcelReaderConfiguration { LeaveOpen = true });
        List<(string Name, bool Visible, int Matches)> sheets = [];
        do
        {
            var (columns, rows) = Header.Score(new WorkbookRows(reader).Sample(calculation.Limits), request);
            sheets.Add(
                (
                    reader.Name,
                    reader.VisibleState is "visible" or null,
                    request.Columns.Count > 0 ? columns : Math.Min(1, rows)
                )
            );
        } while (reader.NextResult());

        int chosen = Choose(sheets, request);
        return TableScanner.Scan(
            () =>
            {
                reader.Reset();
                for (int sheet = 0; sheet < chosen; sheet++)
                    reader.NextResult();
                return new WorkbookRows(reader);
            },
            request,
            null,
            calculation
        );
    }

    public override bool MoveNext()
    {
        (Line, Count) = (Line + 1, reader.FieldCount);
        return reader.Read();
    }

    public override ReadOnlySpan<char> Cell(int index) => Format(reader.GetValue(index));

    public override void Dispose()
    {
        // The workbook's reader outlives its sheets, and Read disposes of it.
    }

    private static int Choose(List<(string Name, bool Visible, int Matches)> sheets, TableRequest request)
    {
        string Names(IEnumerable<(string Name, bool, int)> some) =>
            string.Join(", ", some.Select(sheet => $"'{sheet.Name}'"));
        if (request.Format.Sheet.Length > 0)
        {
            int named = sheets.FindIndex(sheet =>
                Level.Equality.Equals(sheet.Name.Trim(), request.Format.Sheet.Trim())
            );
            return named >= 0
                ? named
                : throw new InputException(
                    "",
                    $"there is no sheet '{request.Format.Sheet}'; format.sheet can be {Names(sheets)}"
                );
        }

        var best = sheets.GroupBy(sheet => (sheet.Matches, sheet.Visible)).MaxBy(group => group.Key)!.ToArray();
        Require.That(
            best.Length == 1 || best[0].Matches < Math.Max(1, request.Columns.Count(column => !column.Optional)),
            "",
            $"the sheets {Names(best)} could each be the table; set format.sheet"
        );
        return sheets.IndexOf(best[0]);
    }
}
