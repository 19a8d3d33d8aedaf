using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Array = System.Array;

namespace Ratewright.Portfolios;

/// <summary>
/// Named columns of one length (arrays of int, double or string, or row codes), as one Arrow IPC stream. Streams may
/// follow each other in a file.
/// </summary>
internal sealed record ArrowTable(
    IReadOnlyList<(string Name, object Values)> Columns,
    IReadOnlyDictionary<string, string> Metadata
)
{
    private const int BatchRows = 1 << 16;

    /// <summary>Those of some columns that have values.</summary>
    public static (string, object)[] Present(params (string Name, object? Values)[] columns) =>
        [.. columns.Where(column => column.Values is not null).Select(column => (column.Name, column.Values!))];

    public T[]? Find<T>(string name) => (T[]?)Columns.FirstOrDefault(column => column.Name == name).Values;

    public T[] Get<T>(string name) =>
        Find<T>(name) ?? throw new InvalidDataException($"The stored table has no column '{name}'.");

    public RowCodes GetCodes(string name) => (RowCodes)Columns.First(column => column.Name == name).Values;

    /// <param name="holdsCodes">Tells by its name whether a column is to be read as row codes.</param>
    public static ArrowTable Read(Stream stream, Func<string, bool>? holdsCodes = null)
    {
        using var reader = new ArrowStreamReader(stream, leaveOpen: true);
        var schema = reader.Schema;
        int rows = int.Parse(schema.Metadata["rows"]);
        object Column(Field field) =>
            holdsCodes?.Invoke(field.Name) == true ? new RowCodes(rows) : Allocate(field.DataType, rows);
        object[] columns = [.. schema.FieldsList.Select(Column)];
        int done = 0;
        while (reader.ReadNextRecordBatch() is { } batch)
        {
            using (batch)
            {
                foreach (var (column, values) in columns.Zip(batch.Arrays))
                    Copy(values, column, done);
                done += batch.Length;
            }
        }

        if (done != rows)
            throw new InvalidDataException("The stored table is cut short.");
        var names = schema.FieldsList.Select(field => field.Name);
        return new ArrowTable([.. names.Zip(columns)], schema.Metadata);
    }

    public void Write(Stream stream)
    {
        int rows = ((Array)Columns[0].Values).Length;
        Field[] fields = [.. Columns.Select(column => new Field(column.Name, TypeOf(column.Values), nullable: false))];
        var schema = new Schema(fields, Metadata.Append(new("rows", $"{rows}")));
        using var writer = new ArrowStreamWriter(stream, schema, leaveOpen: true);
        writer.WriteStart();
        byte[][] buffers = [.. Columns.Select(_ => new byte[Math.Min(rows, BatchRows) * sizeof(double)])];
        for (int from = 0; from < rows; from += BatchRows)
        {
            int count = Math.Min(BatchRows, rows - from);
            var slices = new IArrowArray[fields.Length];
            for (int i = 0; i < slices.Length; i++)
                slices[i] = Slice(Columns[i].Values, fields[i].DataType, from, count, buffers[i]);
            using var batch = new RecordBatch(schema, slices, count);
            writer.WriteRecordBatch(batch);
        }

        writer.WriteEnd();
    }

    private static Array Allocate(IArrowType type, int rows) =>
        type switch
        {
            DoubleType => new double[rows],
            StringType => new string[rows],
            _ => new int[rows],
        };

    /// <summary>Whole numbers are stored as bytes where they all fit one.</summary>
    private static IArrowType TypeOf(object values) =>
        values switch
        {
            double[] => DoubleType.Default,
            int[] whole when whole.AsSpan().ContainsAnyExceptInRange(0, byte.MaxValue) => Int32Type.Default,
            RowCodes { FitsBytes: false } => Int32Type.Default,
            int[] or RowCodes => UInt8Type.Default,
            _ => StringType.Default,
        };

    /// <param name="buffer">Holds the slice's bytes, and is used again for the next slice.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static IArrowArray Slice(object values, IArrowType type, int from, int count, byte[] buffer)
    {
        switch (values)
        {
            case string[] texts:
                return new StringArray.Builder().AppendRange(texts[from..(from + count)]).Build();
            case int[] small when type is UInt8Type:
                for (int i = 0; i < count; i++)
                    buffer[i] = (byte)small[from + i];
                break;
            case RowCodes small when type is UInt8Type:
                for (int i = 0; i < count; i++)
                    buffer[i] = (byte)small[from + i];
                break;
            case RowCodes codes:
                codes.CopyTo(from, MemoryMarshal.Cast<byte, int>(buffer.AsSpan())[..count]);
                break;
            case int[] whole:
                MemoryMarshal.AsBytes(whole.AsSpan(from, count)).CopyTo(buffer);
                break;
            default:
                MemoryMarshal.AsBytes(((double[])values).AsSpan(from, count)).CopyTo(buffer);
                break;
        }

        int width = ((FixedWidthType)type).BitWidth / 8;
        var bytes = new ArrowBuffer(buffer.AsMemory(0, count * width));
        return ArrowArrayFactory.BuildArray(
            new ArrayData(type, count, nullCount: 0, offset: 0, [ArrowBuffer.Empty, bytes])
        );
    }

    private static void Copy(IArrowArray batch, object column, int at)
    {
        switch (batch, column)
        {
            case (DoubleArray source, double[] target):
                source.Values.CopyTo(target.AsSpan(at));
                break;
            case (Int32Array source, int[] target):
                source.Values.CopyTo(target.AsSpan(at));
                break;
            case (UInt8Array source, int[] target):
                foreach (byte value in source.Values)
                    target[at++] = value;
                break;
            case (Int32Array source, RowCodes target):
                target.AddRange(source.Values);
                break;
            case (UInt8Array source, RowCodes target):
                foreach (byte value in source.Values)
                    target.Add(value);
                break;
            case (StringArray source, string[] target):
                for (int i = 0; i < source.Length; i++)
                    target[at + i] = source.GetString(i);
                break;
            default:
                throw new InvalidDataException($"The stored table has a column of type {batch.Data.DataType.Name}.");
        }
    }
}
