using System.IO.Compression;

namespace Ratewright.Portfolios;

/// <summary>
/// Where a file lies. Only an outermost archive is unpacked, so that archives cannot multiply in size.
/// </summary>
internal enum Nesting
{
    Outermost,
    InArchive,
}

/// <summary>Tells a file's kind by its first bytes, and hands it to the reader of that kind.</summary>
internal static class FileKinds
{
    public static RawTable Read(Stream file, TableRequest request, Calculation calculation, Nesting nesting)
    {
        Require.That(file.Length > 0, "", "the file is empty");
        var start = new byte[8];
        file.Position = 0;
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start switch
        {
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', ..] => ParquetTable.Read(file, request, calculation),
            [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] => ReadZip(
                file,
                request,
                calculation,
                nesting
            ),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => WorkbookTable.Read(file, package: null, request, calculation),
            _ => TextFile.Read(file, gzipped: start is [0x1F, 0x8B, ..], request, calculation),
        };
    }

    /// <summary>Why a file could not be read, for the user; null if the fault is not the file's.</summary>
    public static string? Explain(Exception failure) =>
        failure switch
        {
            InputException or MissingColumnException => failure.Message,
            OperationCanceledException or OutOfMemoryException => null,
            UnauthorizedAccessException or FileNotFoundException => $"the file cannot be opened ({failure.Message})",

            // The format libraries throw many types on a damaged file.
            _ => $"the file is damaged, cut short or protected ({failure.Message.TrimEnd('.')})",
        };

    /// <summary>Workbooks are zip archives too, so the entries tell which this is.</summary>
    /// <exception cref="InputException">The archive unpacks to too many bytes, or a cell does.</exception>
    public static bool IsWorkbook(ZipArchive archive, Limits limits)
    {
        if (archive.Entries.Sum(entry => (double)entry.Length) > limits.Bytes)
            throw Limits.Exceeded("", "the file unpacks to more bytes", limits.Bytes, nameof(Limits.Bytes));
        bool isWorkbook = archive.Entries.Any(entry =>
            entry.FullName.StartsWith("xl/workbook", StringComparison.OrdinalIgnoreCase)
        );
        if (isWorkbook)
            WorkbookBounds.CheckParts(archive, limits);
        return isWorkbook;
    }

    private static RawTable ReadZip(Stream file, TableRequest request, Calculation calculation, Nesting nesting)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
        if (IsWorkbook(archive, calculation.Limits))
            return WorkbookTable.Read(file, new WorkbookPackage(archive), request, calculation);
        ForeignFormats.RefuseDocument(archive);
        Require.That(nesting == Nesting.Outermost, "", "this is an archive inside an archive; unpack the outer one");
        return TableParts.ReadArchive(archive, request, calculation);
    }
}
