using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using StoredType = Parquet.Meta.Type;

namespace Ratewright.Portfolios;

/// <summary>Reads Parquet with Parquet.Net, on a system where <see cref="NativeParquetFile"/> does not run.</summary>
/// <remarks>
/// Parquet.Net cannot convert dates or decimals from every encoding. So it is shown the columns without their logical
/// types, and gives their stored values.
/// </remarks>
internal sealed class ManagedParquetFile : IParquetFile
{
    private const int Int96Bytes = 12;

    private readonly ParquetReader _reader;
    private readonly FileMetaData _footer;
    private readonly ParquetPages _pages;
    private readonly (ParquetStorage Storage, ParquetMeaning? Meaning)[] _types;
    private readonly DataField[] _fields;

    public ManagedParquetFile(Stream file, Limits limits)
    {
        _reader = ParquetReader.CreateAsync(file).GetAwaiter().GetResult();
        _footer = _reader.Metadata!;
        _pages = new ParquetPages(file, limits);
        if (
            _footer.RowGroups.Exists(group => group.NumRows < 0)
            || _footer.RowGroups.Sum(group => group.NumRows) != Rows
        )
            throw new InvalidDataException("its row groups do not add up to its rows");

        var columns = _footer.Schema.Skip(1).Where(element => element.Type is not null).ToList();
        _types = [.. columns.Select(column => (StorageOf(column), MeaningOf(column)))];
        columns.ForEach(ForgetLogicalType);
        var fields = _reader.Schema.GetDataFields().ToDictionary(field => field.SchemaElement!);
        _fields = [.. columns.Select(column => fields[column])];
    }

    public long Rows => _footer.NumRows;

    public int Columns => _fields.Length;

    public double UnpackedBytes => _footer.RowGroups.Sum(group => (double)group.TotalByteSize);

    public IReadOnlyList<ParquetField> FlatFields() =>
        [.. Enumerable.Range(0, Columns).Where(index => _fields[index].MaxRepetitionLevel == 0).Select(FieldAt)];

    public IEnumerable<ParquetBatch<T>> Numbers<T>(ParquetField field, int rows)
        where T : unmanaged => RowGroups<T>(field, rows);

    public IEnumerable<ParquetBatch<ReadOnlyMemory<byte>>> Bytes(ParquetField field, int rows) =>
        RowGroups<ReadOnlyMemory<byte>>(field, rows);

    public void Dispose() => _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();

    private static ParquetStorage StorageOf(SchemaElement column) =>
        column.Type switch
        {
            StoredType.BOOLEAN => ParquetStorage.Boolean,
            StoredType.INT32 => ParquetStorage.Int32,
            StoredType.INT64 => ParquetStorage.Int64,
            StoredType.INT96 => ParquetStorage.Int96,
            StoredType.FLOAT => ParquetStorage.Float,
            StoredType.DOUBLE => ParquetStorage.Double,
            _ => ParquetStorage.Bytes,
        };

    private static ParquetMeaning? MeaningOf(SchemaElement column) =>
        column.LogicalType switch
        {
            null => MeaningInOlderFile(column),
            { DATE: not null } => new ParquetMeaning.Date(),
            { TIMESTAMP: { } time } => new ParquetMeaning.Timestamp(PerSecond(time.Unit), time.IsAdjustedToUTC),
            { DECIMAL: { } number } => new ParquetMeaning.Decimal(number.Scale),
            { INTEGER.IsSigned: false } => new ParquetMeaning.Unsigned(),
            { UUID: not null } => new ParquetMeaning.Uuid(),
            { FLOAT16: not null } => new ParquetMeaning.Float16(),
            _ => null,
        };

    /// <summary>Before it had logical types, the format had converted types. Their timestamps are in UTC.</summary>
    private static ParquetMeaning? MeaningInOlderFile(SchemaElement column) =>
        column.ConvertedType switch
        {
            ConvertedType.DATE => new ParquetMeaning.Date(),
            ConvertedType.TIMESTAMP_MILLIS => new ParquetMeaning.Timestamp(1_000, IsUtc: true),
            ConvertedType.TIMESTAMP_MICROS => new ParquetMeaning.Timestamp(1_000_000, IsUtc: true),
            ConvertedType.DECIMAL => new ParquetMeaning.Decimal(column.Scale ?? 0),
            ConvertedType.UINT_32 or ConvertedType.UINT_64 => new ParquetMeaning.Unsigned(),
            _ => null,
        };

    private static long PerSecond(TimeUnit unit) =>
        unit switch
        {
            { MILLIS: not null } => 1_000,
            { MICROS: not null } => 1_000_000,
            _ => 1_000_000_000,
        };

    private static void ForgetLogicalType(SchemaElement column)
    {
        column.LogicalType = null;
        column.ConvertedType = null;
        if (column.Type == StoredType.INT96)
        {
            column.Type = StoredType.FIXED_LEN_BYTE_ARRAY;
            column.TypeLength = Int96Bytes;
        }
    }

    private ParquetField FieldAt(int index)
    {
        var (storage, meaning) = _types[index];
        string name = string.Join('.', _fields[index].Path.ToList());
        return new ParquetField(index, name, storage, meaning, _fields[index].MaxDefinitionLevel);
    }

    private IEnumerable<ParquetBatch<T>> RowGroups<T>(ParquetField field, int rows)
        where T : struct
    {
        foreach (var group in _reader.RowGroups.Where(group => group.RowCount > 0))
        {
            if (rows == 0)
                yield break;
            var (levels, values) = Decode<T>(group, field);
            int taken = Math.Min(rows, levels.Length);
            rows -= taken;
            yield return new ParquetBatch<T>(levels[..taken], values);
        }
    }

    /// <exception cref="InputException">
    /// The column cannot be read. It is never passed over, since a system with the other library might read it.
    /// </exception>
    private ParquetBatch<T> Decode<T>(ParquetRowGroupReader group, ParquetField field)
        where T : struct
    {
        try
        {
            // Parquet.Net finds a column by its name.
            var chunk = group.RowGroup.Columns[field.Index];
            if (group.GetMetadata(_fields[field.Index]) != chunk)
                throw new NotSupportedException("another column has its name");
            _pages.Check(chunk.MetaData!, field, group.RowCount);

            // Its smallest and largest values would be decoded too, and are of no use here.
            chunk.MetaData!.Statistics = null;
            var values = new T[group.RowCount];
            var levels = new int[group.RowCount];
            group.ReadRawAsync<T>(_fields[field.Index], values, levels, null).AsTask().GetAwaiter().GetResult();
            return new ParquetBatch<T>(Array.ConvertAll(levels, level => (short)level), values);
        }
        catch (NotSupportedException limit)
        {
            throw new InputException(
                "",
                $"column '{field.Name}' cannot be read on this system, since {limit.Message}. Export the table as CSV "
                    + "or with Parquet's default settings, or read it on Windows, macOS or a Linux with glibc"
            );
        }
        catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
        {
            throw new InputException("", $"column '{field.Name}' is damaged ({failure.Message.TrimEnd('.')})");
        }
    }
}
