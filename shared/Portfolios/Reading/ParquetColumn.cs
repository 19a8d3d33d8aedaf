using System.Numerics;
using System.Runtime.InteropServices;
using ParquetSharp;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Decodes one flat column of a Parquet file into cells that read back as the same values.</summary>
/// <remarks>
/// It reads the stored values and applies their logical type itself, so that no date or decimal is out of range.
/// </remarks>
internal sealed class ParquetColumn(ParquetFileReader file, int index, string name, FileFormat format)
{
    private const int BatchRows = 1 << 14;
    private const int RememberedValues = 1 << 16;
    private const int JulianDayOf1970 = 2_440_588;

    private static readonly int DayOf1970 = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    private readonly ColumnDescriptor _descriptor = file.FileMetaData.Schema.Column(index);

    public UtcDates UtcDates { get; } = new(format);

    /// <returns>Null if the column cannot be decoded.</returns>
    /// <exception cref="ParquetException">A page fails its checksum.</exception>
    public TextColumn? TryRead(int rows, Calculation calculation)
    {
        try
        {
            return Read(rows, calculation);
        }
        catch (Exception failure) when (IsUndecodable(failure))
        {
            return null;
        }
    }

    /// <summary>The first rows, across the row groups.</summary>
    public TextColumn Read(int rows, Calculation calculation)
    {
        using var logical = _descriptor.LogicalType;
        return _descriptor.PhysicalType switch
        {
            PhysicalType.Boolean => Read<bool>(rows, flag => flag ? "TRUE" : "FALSE", calculation),
            PhysicalType.Int32 => Read(rows, OfInt32(logical), calculation),
            PhysicalType.Int64 => Read(rows, OfInt64(logical), calculation),
            PhysicalType.Int96 => Read<Int96>(rows, OfSparkTimestamp, calculation),
            PhysicalType.Float => Read<float>(rows, number => Shortest($"{number}"), calculation),
            PhysicalType.Double => Read<double>(rows, TextColumn.OfNumber, calculation),
            PhysicalType.ByteArray => ReadBytes<ByteArray>(
                rows,
                value => (value.Pointer, value.Length),
                logical,
                calculation
            ),
            _ => ReadBytes<FixedLenByteArray>(
                rows,
                value => (value.Pointer, _descriptor.TypeLength),
                logical,
                calculation
            ),
        };
    }

    private static bool IsUndecodable(Exception failure) =>
        failure is InvalidDataException or ArgumentException
        || (failure is ParquetException && !failure.Message.Contains("checksum", StringComparison.Ordinal));

    /// <summary>The number that a narrower type's digits mean: 0.1, and not 0.10000000149.</summary>
    private static string Shortest(string digits) => TextColumn.OfNumber(double.Parse(digits));

    private static string OfDecimal(BigInteger unscaled, int scale)
    {
        var whole = BigInteger.DivRem(unscaled, BigInteger.Pow(10, scale), out var fraction);
        return fraction.IsZero ? $"{whole}" : Shortest($"{unscaled}e-{scale}");
    }

    private static string OfDay(long daysFrom1970)
    {
        long day = Math.Clamp(DayOf1970 + daysFrom1970, 0, DateOnly.MaxValue.DayNumber);
        return $"{DateOnly.FromDayNumber((int)day):yyyy-MM-dd}";
    }

    private static Func<int, string> OfInt32(LogicalType logical) =>
        logical switch
        {
            DateLogicalType => days => OfDay(days),
            DecimalLogicalType { Scale: var scale } => unscaled => OfDecimal(unscaled, scale),
            IntLogicalType { IsSigned: false } => number => $"{(uint)number}",
            _ => number => $"{number}",
        };

    private static Func<byte[], string> OfBytes(LogicalType logical) =>
        logical switch
        {
            DecimalLogicalType { Scale: var scale } => bytes =>
                OfDecimal(new BigInteger(bytes, isBigEndian: true), scale),
            UuidLogicalType => bytes => $"{new Guid(bytes, bigEndian: true)}",
            Float16LogicalType => bytes => Shortest($"{BitConverter.ToHalf(bytes)}"),
            _ => bytes =>
                System.Text.Unicode.Utf8.IsValid(bytes)
                    ? System.Text.Encoding.UTF8.GetString(bytes)
                    : Convert.ToHexString(bytes),
        };

    private Func<long, string> OfInt64(LogicalType logical)
    {
        if (logical is TimestampLogicalType timestamp)
        {
            long perSecond = timestamp.TimeUnit switch
            {
                TimeUnit.Millis => 1_000,
                TimeUnit.Micros => 1_000_000,
                _ => 1_000_000_000,
            };
            Func<long, string> ofSeconds = timestamp.IsAdjustedToUtc ? OfUtcSeconds : OfLocalSeconds;
            return units => ofSeconds(units / perSecond - (units % perSecond < 0 ? 1 : 0));
        }

        return logical switch
        {
            DecimalLogicalType { Scale: var scale } => unscaled => OfDecimal(unscaled, scale),
            IntLogicalType { IsSigned: false } => number => $"{(ulong)number}",
            _ => number => $"{number}",
        };
    }

    /// <summary>
    /// The nanoseconds of the day in two words, then the Julian day. Spark and Hive write them in UTC.
    /// </summary>
    private string OfSparkTimestamp(Int96 value)
    {
        long nanoseconds = ((long)value.B << 32) | (uint)value.A;
        long days = (long)value.C - JulianDayOf1970;
        return OfUtcSeconds(days * TimeSpan.SecondsPerDay + nanoseconds / 1_000_000_000);
    }

    private static DateTime Instant(long secondsFrom1970)
    {
        long seconds = Math.Clamp(
            secondsFrom1970,
            DateTimeOffset.MinValue.ToUnixTimeSeconds(),
            DateTimeOffset.MaxValue.ToUnixTimeSeconds()
        );
        return DateTimeOffset.FromUnixTimeSeconds(seconds).UtcDateTime;
    }

    private static string OfLocalSeconds(long secondsFrom1970) => $"{Instant(secondsFrom1970):yyyy-MM-dd}";

    private string OfUtcSeconds(long secondsFrom1970) => $"{UtcDates.DateOf(Instant(secondsFrom1970)):yyyy-MM-dd}";

    /// <summary>Values of a fixed size. Most columns have few distinct ones, so each is made text once.</summary>
    private TextColumn Read<T>(int rows, Func<T, string> asText, Calculation calculation)
        where T : unmanaged
    {
        var column = new TextColumn(name);
        Dictionary<T, int> known = [];
        int CodeOf(T value)
        {
            if (known.TryGetValue(value, out int code))
                return code;
            code = column.CodeOf(asText(value));
            if (known.Count < RememberedValues)
                known[value] = code;
            return code;
        }

        Fill<T>(column, rows, CodeOf, calculation);
        return column;
    }

    /// <param name="locate">A value's bytes in the library's buffer, which lasts until the next batch.</param>
    private TextColumn ReadBytes<T>(
        int rows,
        Func<T, (nint Start, int Length)> locate,
        LogicalType logical,
        Calculation calculation
    )
        where T : unmanaged
    {
        var column = new TextColumn(name);
        var asText = OfBytes(logical);
        int CodeOf(T value)
        {
            var (start, length) = locate(value);
            var bytes = new byte[length];
            if (length > 0)
                Marshal.Copy(start, bytes, 0, length);
            return column.CodeOf(asText(bytes));
        }

        Fill<T>(column, rows, CodeOf, calculation);
        return column;
    }

    private void Fill<T>(TextColumn column, int rows, Func<T, int> codeOf, Calculation calculation)
        where T : unmanaged
    {
        // Values come without their nulls. A row has one if its definition level is the highest.
        short present = _descriptor.MaxDefinitionLevel;
        var values = new T[BatchRows];
        var levels = new short[BatchRows];
        for (int group = 0; group < file.FileMetaData.NumRowGroups && column.Rows < rows; group++)
        {
            using var groupReader = file.RowGroup(group);
            using var reader = (ColumnReader<T>)groupReader.Column(index);
            while (column.Rows < rows && reader.HasNext)
            {
                calculation.ThrowIfCancelled();
                long read = reader.ReadBatch(Math.Min(BatchRows, rows - column.Rows), levels, null, values, out _);
                if (read == 0)
                    break;
                int next = 0;
                for (int row = 0; row < read; row++)
                    column.AddCode(levels[row] == present ? codeOf(values[next++]) : column.CodeOf(""));
            }
        }

        if (column.Rows != rows)
            throw new InvalidDataException($"column '{name}' has {column.Rows:N0} of the {rows:N0} rows");
    }
}
