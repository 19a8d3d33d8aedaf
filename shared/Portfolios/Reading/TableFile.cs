using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>A column to read.</summary>
/// <param name="Summed">A totals row would hold its sum.</param>
/// <param name="Optional">The file may lack it.</param>
public sealed record WantedColumn(string Name, bool Summed = false, bool Optional = false);

/// <summary>What to read from a file.</summary>
/// <param name="Name">The file's name in messages.</param>
/// <param name="AllColumns">Also read every other named column.</param>
public sealed record TableRequest(
    string Name,
    FileFormat Format,
    IReadOnlyList<WantedColumn> Columns,
    bool AllColumns = false
);

/// <summary>A table's bytes: a file in any supported format, or spooled row batches.</summary>
/// <param name="Content">Seekable, and left open.</param>
public sealed record TableFile(Stream Content, bool IsBatches = false)
{
    /// <summary>Reads the table. Its format is known by its first bytes, whatever its name.</summary>
    /// <exception cref="InputException">The file cannot be read as a table with these columns.</exception>
    public RawTable Read(TableRequest request, Calculation calculation)
    {
        try
        {
            Require.That(Content.Length > 0, "", "the file is empty");
            var magic = new byte[4];
            Content.Position = 0;
            Content.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
            return magic switch
            {
                _ when IsBatches => TableScanner.Scan(() => new BatchRows(Content), request, null, calculation),
                [0x50, 0x41, 0x52, 0x31] => TableScanner.Scan(
                    () => new ParquetRows(Content, calculation.Limits),
                    request,
                    null,
                    calculation
                ),
                [0x50, 0x4B, 0x03, 0x04] or [0xD0, 0xCF, 0x11, 0xE0] => WorkbookRows.Read(
                    Content,
                    zipped: magic[0] == 0x50,
                    request,
                    calculation
                ),
                _ => TextFile.Read(Content, gzipped: magic is [0x1F, 0x8B, ..], request, calculation),
            };
        }
        catch (InputException error)
        {
            throw new InputException("", $"{request.Name}: {error.Message}");
        }
        catch (Exception damage) when (damage is not (OperationCanceledException or OutOfMemoryException))
        {
            // The format libraries throw many types on a damaged file.
            throw new InputException(
                "",
                $"{request.Name}: the file is damaged, cut short or protected ({damage.Message.TrimEnd('.')})"
            );
        }
    }
}
