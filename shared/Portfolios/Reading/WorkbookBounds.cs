using System.IO.Compression;
using ExcelDataReader;

namespace Ratewright.Portfolios;

/// <summary>Refuses a workbook that is small on disk, and would take the library minutes or gigabytes.</summary>
internal static class WorkbookBounds
{
    /// <summary>The rows of a worksheet, in every spreadsheet.</summary>
    private const int MostRows = 1 << 20;

    /// <summary>The library makes every cell up to the last row and column, filled or not.</summary>
    private const long MostCells = 200_000_000;

    // Deflate reaches 1,032 to 1 on one letter repeated. Rows that are numbered stay far below half of that.
    private const int HighestCompression = 500;
    private const long SmallPartBytes = 32 << 20;

    /// <summary>A full cell of 32,767 characters, each written as the longest escape.</summary>
    private const int FullCellBytes = 327_670;

    /// <summary>Checks the parts that hold cells, before any is parsed.</summary>
    /// <exception cref="InputException">One holds a text that no spreadsheet could.</exception>
    public static void CheckParts(ZipArchive archive, Limits limits)
    {
        long longestText = Math.Max(limits.LineLength, FullCellBytes);
        foreach (var part in archive.Entries.Where(MayHoldCells))
        {
            if (part.Length > longestText && IsXml(part) && HasTextLongerThan(longestText, part))
                throw Limits.Exceeded("", "a cell has more characters", longestText, nameof(Limits.LineLength));
            Require.That(
                part.Length <= Math.Max(SmallPartBytes, HighestCompression * part.CompressedLength),
                "",
                $"part of the workbook unpacks to over {HighestCompression} times its size, as no table does; "
                    + "export the table as CSV"
            );
        }
    }

    /// <exception cref="InputException">The sheet that the reader is on reaches too far.</exception>
    public static void CheckExtent(IExcelDataReader sheet)
    {
        Require.That(
            sheet.RowCount <= MostRows,
            "",
            $"sheet '{sheet.Name}' has a row numbered {sheet.RowCount:N0}, and a worksheet ends at {MostRows:N0}"
        );
        Require.That(
            (long)sheet.RowCount * sheet.FieldCount <= MostCells,
            "",
            $"sheet '{sheet.Name}' reaches row {sheet.RowCount:N0} and column {sheet.FieldCount:N0}, which makes over "
                + $"{MostCells:N0} cells; delete the stray cells outside the table, or export it as CSV"
        );
    }

    private static bool IsXml(ZipArchiveEntry part) => part.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase);

    // Pictures and queries are never read, and may well hold long texts.
    private static bool MayHoldCells(ZipArchiveEntry part)
    {
        string[] unread = ["customXml", "drawings", "media", "embeddings", "pivotCache"];
        return !part.FullName.Split('/', '\\').Intersect(unread, StringComparer.OrdinalIgnoreCase).Any();
    }

    /// <summary>Whether so many bytes pass between one tag and the next. It stops at the first such text.</summary>
    private static bool HasTextLongerThan(long bytes, ZipArchiveEntry part)
    {
        using var content = part.Open();
        var buffer = new byte[1 << 16];
        long sinceTag = 0;
        while (sinceTag <= bytes && content.Read(buffer) is > 0 and var count)
        {
            int lastTag = buffer.AsSpan(0, count).LastIndexOf((byte)'<');
            sinceTag = lastTag < 0 ? sinceTag + count : count - lastTag;
        }

        return sinceTag > bytes;
    }
}
