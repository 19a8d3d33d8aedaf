using System.IO.Hashing;
using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace Ratewright.Portfolios;

/// <summary>
/// Checks a column's pages before Parquet.Net decodes them. That library verifies no checksum, and gives wrong values
/// without an error for some encodings, so only those that it is tested on are let through.
/// </summary>
internal sealed class ParquetPages(Stream file, Limits limits)
{
    private const string ThriftReader = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";

    /// <param name="chunk">The column's part of one row group.</param>
    /// <exception cref="InvalidDataException">A page is damaged.</exception>
    /// <exception cref="NotSupportedException">Parquet.Net would not decode a page rightly.</exception>
    public void Check(ColumnMetaData chunk, ParquetField field, long rows)
    {
        if (chunk.Codec is CompressionCodec.LZO or CompressionCodec.LZ4)
            throw new NotSupportedException($"it is compressed with Hadoop's {chunk.Codec}");

        file.Position = StartOf(chunk);
        long values = 0;
        long unpackedBytes = 0;
        while (values < chunk.NumValues)
        {
            var page = ReadHeader(null, NewThriftReader(file));
            RequireWhole(page);
            unpackedBytes += page.UncompressedPageSize;
            if (unpackedBytes > limits.Bytes)
                throw Limits.Exceeded("", "the file unpacks to more bytes", limits.Bytes, nameof(Limits.Bytes));
            values += RowsOfDecodable(page, field);
        }

        if (values != rows || chunk.NumValues != rows)
            throw new InvalidDataException($"its pages have {values:N0} of a group's {rows:N0} rows");
    }

    // Parquet.Net keeps its reader of page headers internal. Using it shows us the very headers that it will act on.
    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(ThriftReader)]
    private static extern object NewThriftReader(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Read")]
    private static extern PageHeader ReadHeader(PageHeader? owner, [UnsafeAccessorType(ThriftReader)] object reader);

    /// <summary>Some writers give an offset of 0 for a page that they leave out.</summary>
    private static long StartOf(ColumnMetaData chunk)
    {
        long[] offsets = [chunk.DictionaryPageOffset ?? 0, chunk.DataPageOffset, chunk.IndexPageOffset ?? 0];
        return offsets.Where(offset => offset != 0).Min();
    }

    /// <returns>0 for a dictionary.</returns>
    private static int RowsOfDecodable(PageHeader page, ParquetField field)
    {
        switch (page)
        {
            case { Type: PageType.DICTIONARY_PAGE, DictionaryPageHeader: { } dictionary }:
                if (dictionary.NumValues > 8L * page.UncompressedPageSize)
                    throw new InvalidDataException("a dictionary has more values than bits");
                return 0;
            case { Type: PageType.DATA_PAGE, DataPageHeader: { NumValues: >= 0 } data }:
                if (field.PresentLevel > 0 && data.DefinitionLevelEncoding != Encoding.RLE)
                    throw new NotSupportedException(
                        $"its empty cells have the encoding {data.DefinitionLevelEncoding}"
                    );
                RequireDecodable(data.Encoding, field.Storage);
                return data.NumValues;
            case { Type: PageType.DATA_PAGE_V2, DataPageHeaderV2: { NumValues: >= 0 } data }:
                RequireDecodable(data.Encoding, field.Storage);
                if (
                    data.RepetitionLevelsByteLength > 0
                    || (field.PresentLevel == 0 && data.DefinitionLevelsByteLength > 0)
                )
                    throw new NotSupportedException("its pages hold levels that a plain column does not need");
                return data.NumValues;
            default:
                throw new InvalidDataException("a page's header cannot be read");
        }
    }

    private static void RequireDecodable(Encoding encoding, ParquetStorage storage)
    {
        bool isDecodable = encoding switch
        {
            Encoding.PLAIN or Encoding.PLAIN_DICTIONARY or Encoding.RLE_DICTIONARY => true,
            Encoding.DELTA_BINARY_PACKED => storage is ParquetStorage.Int32 or ParquetStorage.Int64,
            Encoding.DELTA_LENGTH_BYTE_ARRAY or Encoding.DELTA_BYTE_ARRAY => storage is ParquetStorage.Bytes,
            Encoding.BYTE_STREAM_SPLIT => storage
                is not (ParquetStorage.Boolean or ParquetStorage.Bytes or ParquetStorage.Int96),
            _ => false,
        };
        if (!isDecodable)
            throw new NotSupportedException($"its values have the encoding {encoding}");
    }

    /// <summary>Moves past a page's bytes, and verifies their CRC-32 if the writer gave one.</summary>
    private void RequireWhole(PageHeader page)
    {
        long end = file.Position + page.CompressedPageSize;
        if (page.CompressedPageSize < 0 || page.UncompressedPageSize < 0 || end > file.Length)
            throw new InvalidDataException("a page runs past the end of the file");
        if (page.Crc is { } expected)
        {
            var bytes = new byte[page.CompressedPageSize];
            file.ReadExactly(bytes);
            if (Crc32.HashToUInt32(bytes) != unchecked((uint)expected))
                throw new InvalidDataException("a page fails its checksum");
        }

        file.Position = end;
    }
}
