using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Array = System.Array;

namespace Ratewright.Portfolios;

/// <summary>Named arrays of one length (int, double or string), as one Arrow IPC stream. Streams may follow each other in a file.</summary>
internal sealed record ArrowTable(
    IReadOnlyList<(string Name, Array Values)> Columns,
    IReadOnlyDictionary<string, string> Metadata
)
{
    private const int BatchRows = 1 << 16;

    public T[]? Find<T>(string name) => (T[]?)Columns.FirstOrDefault(column => column.Name == name).Values;

    public T[] Get<T>(string name) =>
        Find<T>(name) ?? throw new InvalidDataException($"The stored table has no column '{name}'.");

    public static ArrowTable Read(Stream stream)
    {
        using var reader = new ArrowStreamReader(stream, leaveOpen: true);
        var schema = reader.Schema;
        int rows = int.Parse(schema.Metadata["rows"]),
            done = 0;
        Array[] columns =
        [
            .. schema.FieldsList.Select(field =>
                field.DataType switch
                {
                    DoubleType => new double[rows],
                    StringType => new string[rows],
                    _ => (Array)new int[rows],
                }
            ),
        ];
        while (reader.ReadNextRecordBatch() is { } batch)
        {
            using (batch)
            {
                foreach (var (column, values) in columns.Zip(batch.Arrays))
                    Copy(values, column, done);
                done += batch.Length;
            }
        }

        return done == rows
            ? new ArrowTable([.. schema.FieldsList.Select(field => field.Name).Zip(columns)], schema.Metadata)
            : throw new InvalidDataException("The stored table is cut short.");
    }

    public void Write(Stream stream)
    {
        int rows = Columns[0].Values.Length;
        var schema = new Schema(
            Columns.Select(column => new Field(
                column.Name,
                column.Values switch
                {
                    double[] => DoubleType.Default,
                    int[] whole => whole.AsSpan().ContainsAnyExceptInRange(0, byte.MaxValue)
                        ? Int32Type.Default
                        : UInt8Type.Default,
                    _ => StringType.Default,
                },
                nullable: false
            )),
            Metadata.Append(new("rows", $"{rows}"))
        );
        using var writer = new ArrowStreamWriter(stream, schema, leaveOpen: true);
        writer.WriteStart();
        byte[][] buffers = [.. Columns.Select(_ => new byte[Math.Min(rows, BatchRows) * sizeof(double)])];
        for (int from = 0; from < rows; from += BatchRows)
        {
            int count = Math.Min(BatchRows, rows - from);
            using var batch = new RecordBatch(
                schema,
                [
                    .. Columns.Select(
                        (column, i) => Slice(column.Values, schema.FieldsList[i].DataType, from, count, buffers[i])
                    ),
                ],
                count
            );
            writer.WriteRecordBatch(batch);
        }

        writer.WriteEnd();
    }

    private static IArrowArray Slice(Array values, IArrowType type, int from, int count, byte[] buffer)
    {
        if (values is string[] texts)
            return new StringArray.Builder().AppendRange(texts[from..(from + count)]).Build();
        int width = ((FixedWidthType)type).BitWidth / 8;
        if (width == 1)
        {
            var whole = ((int[])values).AsSpan(from, count);
            for (int i = 0; i < whole.Length; i++)
                buffer[i] = (byte)whole[i];
        }
        else
        {
            (
                values is int[] whole
                    ? MemoryMarshal.AsBytes(whole.AsSpan(from, count))
                    : MemoryMarshal.AsBytes(((double[])values).AsSpan(from, count))
            ).CopyTo(buffer);
        }

        return ArrowArrayFactory.BuildArray(
            new ArrayData(type, count, 0, 0, [ArrowBuffer.Empty, new ArrowBuffer(buffer.AsMemory(0, count * width))])
        );
    }

    private static void Copy(IArrowArray batch, Array column, int at)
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
            case (StringArray source, string[] target):
                for (int i = 0; i < source.Length; i++)
                    target[at + i] = source.GetString(i);
                break;
            default:
                throw new InvalidDataException($"The stored table has a column of type {batch.Data.DataType.Name}.");
        }
    }
}
