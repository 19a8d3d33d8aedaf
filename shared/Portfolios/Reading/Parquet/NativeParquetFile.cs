using System.Runtime.InteropServices;
using ParquetSharp;

namespace Ratewright.Portfolios;

/// <summary>Reads Parquet with Apache's own C++ library, through ParquetSharp. It has no build for musl.</summary>
internal sealed class NativeParquetFile : IParquetFile
{
    private const int BatchRows = 1 << 14;

    private static readonly Lazy<bool> Loads = new(TryLoad);

    private readonly ParquetFileReader _reader;

    public NativeParquetFile(Stream file)
    {
        using var properties = ReaderProperties.GetDefaultReaderProperties();
        properties.EnablePageChecksumVerification();
        _reader = new ParquetFileReader(file, properties, leaveOpen: true);
    }

    /// <summary>Whether the library runs on this system.</summary>
    public static bool IsAvailable => Loads.Value;

    public long Rows => _reader.FileMetaData.NumRows;

    public int Columns => _reader.FileMetaData.NumColumns;

    public double UnpackedBytes => Enumerable.Range(0, _reader.FileMetaData.NumRowGroups).Sum(BytesOfGroup);

    /// <summary>Whether the library could not decode a column, for another cause than a page's checksum.</summary>
    public static bool IsUndecodable(Exception failure) =>
        failure is ParquetException && !failure.Message.Contains("checksum", StringComparison.Ordinal);

    public IReadOnlyList<ParquetField> FlatFields() =>
        [.. Enumerable.Range(0, Columns).Where(index => Descriptor(index).MaxRepetitionLevel == 0).Select(FieldAt)];

    public IEnumerable<ParquetBatch<T>> Numbers<T>(ParquetField field, int rows)
        where T : unmanaged
    {
        var values = new T[BatchRows];
        var levels = new short[BatchRows];
        for (int group = 0; group < _reader.FileMetaData.NumRowGroups && rows > 0; group++)
        {
            using var groupReader = _reader.RowGroup(group);
            using var column = (ColumnReader<T>)groupReader.Column(field.Index);
            while (rows > 0 && column.HasNext)
            {
                int read = (int)column.ReadBatch(Math.Min(BatchRows, rows), levels, null, values, out _);
                if (read == 0)
                    break;
                rows -= read;
                yield return new ParquetBatch<T>(levels.AsMemory(0, read), values);
            }
        }
    }

    public IEnumerable<ParquetBatch<ReadOnlyMemory<byte>>> Bytes(ParquetField field, int rows)
    {
        var descriptor = Descriptor(field.Index);
        int fixedLength = descriptor.TypeLength;
        return descriptor.PhysicalType switch
        {
            PhysicalType.ByteArray => Copied<ByteArray>(field, rows, value => BytesAt(value.Pointer, value.Length)),
            PhysicalType.Int96 => Copied<Int96>(field, rows, value => MemoryMarshal.AsBytes([value]).ToArray()),
            _ => Copied<FixedLenByteArray>(field, rows, value => BytesAt(value.Pointer, fixedLength)),
        };
    }

    public void Dispose() => _reader.Dispose();

    private static bool TryLoad()
    {
        // With gcompat installed, musl loads the build for glibc without complaint, and then crashes in it.
        string system = RuntimeInformation.RuntimeIdentifier;
        if (system.Contains("musl", StringComparison.Ordinal) || system.StartsWith("alpine", StringComparison.Ordinal))
            return false;
        try
        {
            ReaderProperties.GetDefaultReaderProperties().Dispose();
            return true;
        }
        catch (Exception failure) when (failure.GetBaseException() is DllNotFoundException or BadImageFormatException)
        {
            return false;
        }
    }

    private static byte[] BytesAt(nint start, int length)
    {
        var bytes = new byte[length];
        if (length > 0)
            Marshal.Copy(start, bytes, 0, length);
        return bytes;
    }

    private static ParquetStorage StorageOf(PhysicalType type) =>
        type switch
        {
            PhysicalType.Boolean => ParquetStorage.Boolean,
            PhysicalType.Int32 => ParquetStorage.Int32,
            PhysicalType.Int64 => ParquetStorage.Int64,
            PhysicalType.Int96 => ParquetStorage.Int96,
            PhysicalType.Float => ParquetStorage.Float,
            PhysicalType.Double => ParquetStorage.Double,
            _ => ParquetStorage.Bytes,
        };

    private static ParquetMeaning? MeaningOf(LogicalType type) =>
        type switch
        {
            DateLogicalType => new ParquetMeaning.Date(),
            TimestampLogicalType time => new ParquetMeaning.Timestamp(PerSecond(time.TimeUnit), time.IsAdjustedToUtc),
            DecimalLogicalType number => new ParquetMeaning.Decimal(number.Scale),
            IntLogicalType { IsSigned: false } => new ParquetMeaning.Unsigned(),
            UuidLogicalType => new ParquetMeaning.Uuid(),
            Float16LogicalType => new ParquetMeaning.Float16(),
            _ => null,
        };

    private static long PerSecond(TimeUnit unit) =>
        unit switch
        {
            TimeUnit.Millis => 1_000,
            TimeUnit.Micros => 1_000_000,
            _ => 1_000_000_000,
        };

    private ColumnDescriptor Descriptor(int index) => _reader.FileMetaData.Schema.Column(index);

    private ParquetField FieldAt(int index)
    {
        var column = Descriptor(index);
        using var logical = LogicalTypeOrNone(column);
        return new ParquetField(
            index,
            column.Path.ToDotString(),
            StorageOf(column.PhysicalType),
            MeaningOf(logical),
            column.MaxDefinitionLevel
        );
    }

    /// <summary>A type that ParquetSharp does not know, such as a geometry, is read as its stored bytes.</summary>
    private static LogicalType LogicalTypeOrNone(ColumnDescriptor column)
    {
        try
        {
            return column.LogicalType;
        }
        catch (ArgumentException)
        {
            return LogicalType.None();
        }
    }

    private double BytesOfGroup(int index)
    {
        using var group = _reader.RowGroup(index);
        return group.MetaData.TotalByteSize;
    }

    /// <param name="copy">Takes a value out of the library's buffer, which lasts only until the next batch.</param>
    private IEnumerable<ParquetBatch<ReadOnlyMemory<byte>>> Copied<T>(
        ParquetField field,
        int rows,
        Func<T, byte[]> copy
    )
        where T : unmanaged
    {
        var copies = new ReadOnlyMemory<byte>[BatchRows];
        foreach (var (levels, values) in Numbers<T>(field, rows))
        {
            int present = levels.Span.Count((short)field.PresentLevel);
            for (int place = 0; place < present; place++)
                copies[place] = copy(values[place]);
            yield return new(levels, copies);
        }
    }
}
