using System.Buffers.Binary;
using System.Numerics;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Decodes one flat column of a Parquet file into cells that read back as the same values.</summary>
/// <remarks>
/// It reads the stored values and applies their logical type itself, so that no date or decimal is out of range.
/// </remarks>
internal sealed class ParquetColumn(IParquetFile file, ParquetField field, FileFormat format)
{
    private const int RememberedValues = 1 << 16;
    private const int JulianDayOf1970 = 2_440_588;

    private static readonly int DayOf1970 = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    private readonly TextColumn _cells = new(field.Name.Trim());

    public UtcDates UtcDates { get; } = new(format);

    /// <returns>Null if the column cannot be decoded. A page that fails its checksum is still an error.</returns>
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
        void FillWithNumbers<T>(Func<T, string> asText)
            where T : unmanaged => Fill(file.Numbers<T>(field, rows), Remembered(asText), calculation);

        switch (field.Storage)
        {
            case ParquetStorage.Boolean:
                FillWithNumbers<bool>(flag => flag ? "TRUE" : "FALSE");
                break;
            case ParquetStorage.Int32:
                FillWithNumbers(OfInt32(field.Meaning));
                break;
            case ParquetStorage.Int64:
                FillWithNumbers(OfInt64(field.Meaning));
                break;
            case ParquetStorage.Float:
                FillWithNumbers<float>(number => Shortest($"{number}"));
                break;
            case ParquetStorage.Double:
                FillWithNumbers<double>(TextColumn.OfNumber);
                break;
            case ParquetStorage.Int96:
                var codeOfSeconds = Remembered<long>(OfUtcSeconds);
                Fill(file.Bytes(field, rows), bytes => codeOfSeconds(SecondsOfInt96(bytes.Span)), calculation);
                break;
            default:
                Fill(file.Bytes(field, rows), bytes => _cells.CodeOf(OfBytes(bytes.Span)), calculation);
                break;
        }

        if (_cells.Rows != rows)
            throw new InvalidDataException($"column '{_cells.Name}' has {_cells.Rows:N0} of the {rows:N0} rows");
        return _cells;
    }

    private static bool IsUndecodable(Exception failure) =>
        failure is InvalidDataException or ArgumentException || NativeParquetFile.IsUndecodable(failure);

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

    private static Func<int, string> OfInt32(ParquetMeaning? meaning) =>
        meaning switch
        {
            ParquetMeaning.Date => days => OfDay(days),
            ParquetMeaning.Decimal(var scale) => unscaled => OfDecimal(unscaled, scale),
            ParquetMeaning.Unsigned => number => $"{(uint)number}",
            _ => number => $"{number}",
        };

    private Func<long, string> OfInt64(ParquetMeaning? meaning) =>
        meaning switch
        {
            ParquetMeaning.Timestamp(var perSecond, IsUtc: true) => units =>
                OfUtcSeconds(WholeSeconds(units, perSecond)),
            ParquetMeaning.Timestamp(var perSecond, _) => units => OfLocalSeconds(WholeSeconds(units, perSecond)),
            ParquetMeaning.Decimal(var scale) => unscaled => OfDecimal(unscaled, scale),
            ParquetMeaning.Unsigned => number => $"{(ulong)number}",
            _ => number => $"{number}",
        };

    private string OfBytes(ReadOnlySpan<byte> bytes) =>
        field.Meaning switch
        {
            ParquetMeaning.Decimal(var scale) => OfDecimal(new BigInteger(bytes, isBigEndian: true), scale),
            ParquetMeaning.Uuid => $"{new Guid(bytes, bigEndian: true)}",
            ParquetMeaning.Float16 => Shortest($"{BitConverter.ToHalf(bytes)}"),
            _ when System.Text.Unicode.Utf8.IsValid(bytes) => System.Text.Encoding.UTF8.GetString(bytes),
            _ => Convert.ToHexString(bytes),
        };

    /// <summary>Rounded down, before 1970 too.</summary>
    private static long WholeSeconds(long units, long perSecond) => units / perSecond - (units % perSecond < 0 ? 1 : 0);

    /// <summary>The nanoseconds of the day, then the Julian day. Spark and Hive write them in UTC.</summary>
    private static long SecondsOfInt96(ReadOnlySpan<byte> bytes)
    {
        long nanoseconds = BinaryPrimitives.ReadInt64LittleEndian(bytes);
        long days = (long)BinaryPrimitives.ReadInt32LittleEndian(bytes[sizeof(long)..]) - JulianDayOf1970;
        return days * TimeSpan.SecondsPerDay + nanoseconds / 1_000_000_000;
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

    /// <summary>Gives a value's code. Most columns have few distinct values, so each is made text once.</summary>
    private Func<T, int> Remembered<T>(Func<T, string> asText)
        where T : unmanaged
    {
        Dictionary<T, int> known = [];
        return value =>
        {
            if (known.TryGetValue(value, out int code))
                return code;
            code = _cells.CodeOf(asText(value));
            if (known.Count < RememberedValues)
                known[value] = code;
            return code;
        };
    }

    private void Fill<T>(IEnumerable<ParquetBatch<T>> batches, Func<T, int> codeOf, Calculation calculation)
    {
        foreach (var (levels, values) in batches)
        {
            calculation.ThrowIfCancelled();
            int next = 0;
            foreach (short level in levels.Span)
                _cells.AddCode(level == field.PresentLevel ? codeOf(values[next++]) : _cells.CodeOf(""));
        }
    }
}
