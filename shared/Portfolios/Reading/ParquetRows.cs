using System.Reflection;
using Parquet;
using Parquet.Schema;

namespace Ratewright.Portfolios;

/// <summary>The rows of a Parquet file's flat columns.</summary>
/// <remarks>The library is asynchronous, but reads a local spool on a compute thread, so its tasks are simply waited for.</remarks>
internal sealed class ParquetRows : ColumnarRows
{
    private readonly ParquetReader _reader;
    private readonly DataField[] _fields;
    private ParquetRowGroupReader? _group;
    private int _nextGroup;

    public ParquetRows(Stream file, Limits limits)
    {
        file.Position = 0;
        _reader = Wait(() => ParquetReader.CreateAsync(file, leaveStreamOpen: true));
        _fields = [.. _reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
        Names = [.. _fields.Select(field => field.Name)];
        var groups = _reader.Metadata?.RowGroups ?? [];
        if (groups.Sum(group => (double)group.NumRows) > limits.Rows)
            throw Limits.Exceeded("", "the file has more rows", limits.Rows, nameof(Limits.Rows));
        if (groups.Sum(group => (double)group.TotalByteSize) > limits.Bytes)
            throw Limits.Exceeded("", "the file unpacks to more bytes", limits.Bytes, nameof(Limits.Bytes));
    }

    protected override IReadOnlyList<string> Names { get; }

    public override void Dispose() => _reader.DisposeAsync().AsTask().GetAwaiter().GetResult();

    protected override int? NextBatch() =>
        _nextGroup < _reader.RowGroupCount ? (int)(_group = _reader.OpenRowGroupReader(_nextGroup++)).RowCount : null;

    protected override Func<int, string> Load(int column)
    {
        var field = _fields[column];
        var type =
            field.ClrType == typeof(string) ? typeof(ReadOnlyMemory<char>)
            : field.ClrType == typeof(byte[]) ? typeof(ReadOnlyMemory<byte>)
            : field.ClrType;
        return typeof(ParquetRows)
            .GetMethod(nameof(LoadAs), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(type)
            .CreateDelegate<Func<ParquetRowGroupReader, DataField, Func<int, string>>>()(_group!, field);
    }

    private static Func<int, string> LoadAs<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        // Values come without their nulls, which the definition levels place.
        var values = new T[group.RowCount];
        int[]? place = field.IsNullable ? new int[values.Length] : null;
        Wait(async () =>
        {
            await group.ReadRawAsync<T>(
                field,
                values,
                place is null ? (Memory<int>?)null : place,
                null,
                CancellationToken.None
            );
            return true;
        });
        for (int row = 0, next = 0; row < place?.Length; row++)
            place[row] = place[row] == 0 ? -1 : next++;
        return row => (place?[row] ?? row) is >= 0 and var at ? Format(values[at]) : "";
    }

    private static T Wait<T>(Func<Task<T>> work) => Task.Run(work).GetAwaiter().GetResult();
}
